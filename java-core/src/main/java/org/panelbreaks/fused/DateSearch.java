package org.panelbreaks.fused;

import java.util.Arrays;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;

/**
 * Exact losses of the partitions next to a given one: a break moved, added or dropped. Each sweep
 * over all breaks or dates takes time linear in the periods.
 *
 * <p>A partition is allowed if it respects the shortest length and leaves no more coefficients
 * unidentified than the fit with no break does.
 */
public final class DateSearch {
  private static final int MOST_SWEEPS = 100;

  private final PeriodLoss loss;
  private final int minLength;
  private final Run run;
  private final int baseDeficit;
  private final double resolution;
  private final Stage stage;
  private final Message trial;
  private final Message[] later;

  /** A partition with its loss. */
  public record Scored(Partition partition, double loss) {}

  private record Outcome(double loss, int deficit) {}

  /** An instance keeps scratch space, so it serves one thread. */
  public DateSearch(PeriodLoss loss, int minLength, Run run) {
    this.loss = loss;
    this.minLength = minLength;
    this.run = run;
    stage = new Stage(loss.shape(), loss.shape().size());
    trial = new Message(loss.shape());
    later = new Message[loss.periods()];
    Arrays.setAll(later, t -> new Message(loss.shape()));
    baseDeficit = outcome(none()).deficit();
    resolution = loss.resolution();
  }

  public PeriodLoss loss() {
    return loss;
  }

  public int minLength() {
    return minLength;
  }

  public Partition none() {
    return Partition.of(loss.periods());
  }

  public Scored score(Partition partition) {
    return new Scored(partition, outcome(partition).loss());
  }

  public boolean allows(Partition partition) {
    return partition.breaks() == 0
        || (partition.shortest() >= minLength && outcome(partition).deficit() <= baseDeficit);
  }

  /** For each break, the loss at each date between its neighbours; NaN at every other period. */
  public double[][] profiles(Partition partition) {
    Message[] after = messagesAfter(partition);
    Message before = opening();
    double[][] profiles = new double[partition.breaks()][];
    for (int b = 0; b < profiles.length; b++) {
      profiles[b] = blankProfile();
      scan(before, partition.start(b), partition.end(b + 1), after[b + 1], profiles[b]);
      advance(before, partition.start(b), partition.date(b));
    }
    return profiles;
  }

  /** The loss with one more break at each period; NaN where that is not allowed. */
  public double[] additions(Partition partition) {
    Message[] after = messagesAfter(partition);
    Message before = opening();
    double[] losses = blankProfile();
    for (int regime = 0; regime < partition.regimes(); regime++) {
      scan(before, partition.start(regime), partition.end(regime), after[regime], losses);
      if (regime < partition.breaks()) {
        advance(before, partition.start(regime), partition.date(regime));
      }
    }
    return losses;
  }

  /** The partition with the best further date, or null if there is no room for one. */
  public Scored bestAddition(Partition partition) {
    double[] losses = additions(partition);
    int date = least(losses, 1, losses.length);
    return date < 0 ? null : new Scored(partition.with(date), losses[date]);
  }

  /** The loss without each break in turn. */
  public double[] removals(Partition partition) {
    return Arrays.stream(withoutEach(partition)).mapToDouble(Outcome::loss).toArray();
  }

  /** Moves each break to its best date between its neighbours, until none moves. */
  public Partition settle(Partition start) {
    Partition partition = start;
    double[] losses = blankProfile();
    for (int sweep = 0; sweep < MOST_SWEEPS && partition.breaks() > 0; sweep++) {
      Message[] after = messagesAfter(partition);
      Message before = opening();
      int[] dates = partition.dates();
      for (int b = 0; b < dates.length; b++) {
        int from = b == 0 ? 0 : dates[b - 1];
        int to = partition.end(b + 1);
        scan(before, from, to, after[b + 1], losses);
        int best = least(losses, from + 1, to);
        if (best >= 0 && !(losses[dates[b]] <= losses[best] + resolution)) {
          dates[b] = best;
        }
        advance(before, from, dates[b]);
      }
      Partition moved = Partition.of(loss.periods(), dates);
      if (moved.equals(partition)) {
        break;
      }
      partition = moved;
    }
    return partition;
  }

  /** Drops the cheapest offending break until the partition is allowed. */
  public Partition repair(Partition start) {
    Partition partition = start;
    while (!allows(partition)) {
      int deficit = outcome(partition).deficit();
      Outcome[] without = withoutEach(partition);
      double[] all = new double[without.length];
      double[] offending = new double[without.length];
      for (int b = 0; b < without.length; b++) {
        boolean tooShort = Math.min(partition.length(b), partition.length(b + 1)) < minLength;
        all[b] = without[b].loss();
        offending[b] = tooShort || without[b].deficit() < deficit ? all[b] : Double.NaN;
      }
      int cheapest = least(offending, 0, all.length);
      partition = partition.without(cheapest >= 0 ? cheapest : least(all, 0, all.length));
    }
    return partition;
  }

  /** The first place in the range with the least value, up to rounding; -1 if all are NaN. */
  public int least(double[] values, int from, int to) {
    int best = -1;
    for (int place = from; place < to; place++) {
      if (best < 0 ? !Double.isNaN(values[place]) : values[place] < values[best] - resolution) {
        best = place;
      }
    }
    return best;
  }

  private Outcome outcome(Partition partition) {
    Message message = opening();
    for (int b = 0; b < partition.breaks(); b++) {
      advance(message, partition.start(b), partition.date(b));
    }
    absorb(message, partition.start(partition.breaks()), loss.periods());
    return finish(message);
  }

  private Outcome[] withoutEach(Partition partition) {
    Message[] after = messagesAfter(partition);
    Message before = opening();
    Outcome[] outcomes = new Outcome[partition.breaks()];
    for (int b = 0; b < outcomes.length; b++) {
      trial.set(before);
      absorb(trial, partition.start(b), partition.end(b + 1));
      trial.add(after[b + 1]);
      outcomes[b] = finish(trial);
      advance(before, partition.start(b), partition.date(b));
    }
    return outcomes;
  }

  /** Writes the loss of one break at each date strictly between from and to. */
  private void scan(Message before, int from, int to, Message after, double[] losses) {
    run.checkCancelled();
    later[to - 1].set(after);
    for (int t = to - 1; t > from + 1; t--) {
      later[t - 1].set(later[t]);
      later[t - 1].add(loss.blocks()[t]);
    }
    Message earlier = before.copy();
    for (int date = from + 1; date < to; date++) {
      losses[date] = Double.NaN;
      if (date - from >= minLength && to - date >= minLength) {
        trial.set(earlier);
        stage.forward(trial, loss.blocks()[date], loss.shape().breaking());
        trial.add(later[date]);
        losses[date] = stage.finish(trial) <= baseDeficit ? stage.loss() : Double.NaN;
      }
      earlier.add(loss.blocks()[date]);
    }
  }

  /** For each regime, what the equations after its end say of its coefficients. */
  private Message[] messagesAfter(Partition partition) {
    run.checkCancelled();
    Message[] after = new Message[partition.regimes()];
    after[partition.breaks()] = new Message(loss.shape());
    for (int regime = partition.breaks(); regime > 0; regime--) {
      Message message = after[regime].copy();
      absorb(message, partition.start(regime), partition.end(regime));
      stage.backward(message, loss.blocks()[partition.start(regime)]);
      after[regime - 1] = message;
    }
    return after;
  }

  private Message opening() {
    Message message = new Message(loss.shape());
    message.add(loss.blocks()[0]);
    return message;
  }

  /** Carries a message from the start of a regime through the break that ends it. */
  private void advance(Message message, int start, int date) {
    absorb(message, start, date);
    stage.forward(message, loss.blocks()[date], loss.shape().breaking());
  }

  /** Adds the equations strictly between the two periods. */
  private void absorb(Message message, int from, int to) {
    for (int t = from + 1; t < to; t++) {
      message.add(loss.blocks()[t]);
    }
  }

  private Outcome finish(Message message) {
    int deficit = stage.finish(message);
    return new Outcome(stage.loss(), deficit);
  }

  private double[] blankProfile() {
    double[] profile = new double[loss.periods()];
    Arrays.fill(profile, Double.NaN);
    return profile;
  }
}
