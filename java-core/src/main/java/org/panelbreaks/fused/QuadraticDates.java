package org.panelbreaks.fused;

import java.util.Arrays;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.DateLoss;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.RegimeCost;

/**
 * A {@link PeriodLoss} as the search for dates reads it. Each sweep over all breaks or dates is
 * exact, and takes time linear in the periods.
 *
 * <p>Dates can be fitted if they leave no more coefficients unidentified than no break does.
 */
public final class QuadraticDates implements DateLoss {
  private final PeriodLoss loss;
  private final Run run;
  private final int baseDeficit;
  private final double resolution;
  private final Stage stage;
  private final Message trial;
  private final Message[] later;

  private record Outcome(double loss, int deficit) {}

  /** An instance keeps scratch space, so it serves one thread. */
  public QuadraticDates(PeriodLoss loss, Run run) {
    this.loss = loss;
    this.run = run;
    stage = new Stage(loss.shape(), loss.shape().size());
    trial = new Message(loss.shape());
    later = new Message[loss.periods()];
    Arrays.setAll(later, t -> new Message(loss.shape()));
    baseDeficit = outcome(Partition.of(loss.periods())).deficit();
    resolution = loss.resolution();
  }

  @Override
  public int periods() {
    return loss.periods();
  }

  @Override
  public double resolution() {
    return resolution;
  }

  @Override
  public double of(Partition dates) {
    Outcome outcome = outcome(dates);
    return outcome.deficit() <= baseDeficit ? outcome.loss() : Double.NaN;
  }

  @Override
  public double[] additions(Partition held, int minLength) {
    Message[] after = messagesAfter(held);
    Message before = opening();
    double[] losses = DateLoss.blank(periods());
    for (int regime = 0; regime < held.regimes(); regime++) {
      scan(before, held.start(regime), held.end(regime), after[regime], minLength, losses);
      if (regime < held.breaks()) {
        advance(before, held.start(regime), held.date(regime));
      }
    }
    return losses;
  }

  /** The least loss exists even where some coefficient is not identified, and guides a repair. */
  @Override
  public double[] removals(Partition dates) {
    return Arrays.stream(withoutEach(dates)).mapToDouble(Outcome::loss).toArray();
  }

  @Override
  public boolean[] culprits(Partition dates) {
    int deficit = outcome(dates).deficit();
    Outcome[] without = withoutEach(dates);
    boolean[] marks = new boolean[without.length];
    for (int b = 0; b < marks.length; b++) {
      marks[b] = without[b].deficit() < deficit;
    }
    return marks;
  }

  @Override
  public Partition sweep(Partition start, int minLength, Placer placer) {
    Message[] after = messagesAfter(start);
    Message before = opening();
    double[] losses = new double[periods()];
    int[] dates = start.dates();
    for (int b = 0; b < dates.length; b++) {
      int from = b == 0 ? 0 : dates[b - 1];
      scan(before, from, start.end(b + 1), after[b + 1], minLength, losses);
      dates[b] = placer.place(b, from, start.end(b + 1), losses);
      advance(before, from, dates[b]);
    }
    return Partition.of(periods(), dates);
  }

  @Override
  public RegimeCost byRegime() {
    if (!loss.isAdditive()) {
      return null;
    }
    return end -> {
      trial.clear();
      int[] first = {end};
      return start -> {
        while (first[0] > start) {
          trial.add(loss.blocks()[--first[0]]);
        }
        return stage.finish(trial) > 0 ? Double.NaN : stage.loss();
      };
    };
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
  private void scan(
      Message before, int from, int to, Message after, int minLength, double[] losses) {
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
}
