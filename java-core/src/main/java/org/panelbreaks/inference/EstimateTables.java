package org.panelbreaks.inference;

import static org.panelbreaks.inference.Tables.NONE;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.panelbreaks.panel.Note;

/** Fills a fit's estimates, changes and covariance from plain values and their covariance. */
public final class EstimateTables {
  /** As many as a note can name and stay readable. */
  private static final int NAMED_TERMS = 5;

  private final Fit.Builder fit;
  private final double level;
  private final boolean grouped;
  private final Map<Double, Interval.Maker> makers = new HashMap<>();
  private final List<double[]> covariances = new ArrayList<>();
  private final List<Double> degrees = new ArrayList<>();
  private final List<String> withoutError = new ArrayList<>();

  /**
   * What a value is the coefficient of.
   *
   * @param group from 1, or {@link Tables#NONE} if all share it
   * @param regime from 1, or {@link Tables#NONE} if it cannot break
   * @param start the first of the panel's periods in which it holds; {@code end} is the last
   * @param df the degrees of freedom of its variance; infinite for the normal
   * @param effective its number of {@link EffectiveClusters}
   */
  public record Slot(
      int group, int regime, int start, int end, String variable, double df, double effective) {}

  /** With {@code grouped}, terms carry their group's number. */
  public EstimateTables(Fit.Builder fit, double level, boolean grouped) {
    this.fit = fit;
    this.level = level;
    this.grouped = grouped;
  }

  /** Adds estimates that are independent of those added before. The covariance is row-major. */
  public void addEstimates(List<Slot> slots, double[] values, double[] covariance) {
    for (int c = 0; c < values.length; c++) {
      Slot slot = slots.get(c);
      String term =
          slot.variable()
              + (grouped && slot.group() != NONE ? ".g" + slot.group() : "")
              + (slot.regime() == NONE ? "" : ".r" + slot.regime());
      Interval value = interval(values[c], covariance[c * (values.length + 1)], slot.df());
      fit.add(
          new Tables.Estimate(
              slot.group(),
              slot.regime(),
              slot.start(),
              slot.end(),
              slot.variable(),
              term,
              value,
              slot.effective()));
      degrees.add(slot.df());
      if (Double.isNaN(value.stdError())) {
        withoutError.add("`" + term + "`");
      }
    }
    covariances.add(covariance);
  }

  /** Adds the change of each estimate from that of its group and variable in the regime before. */
  public void addChanges(List<Slot> slots, double[] values, double[] covariance) {
    int size = values.length;
    Map<List<Object>, Integer> latest = new HashMap<>();
    for (int now = 0; now < size; now++) {
      Slot slot = slots.get(now);
      Integer before = latest.put(List.of(slot.group(), slot.variable()), now);
      if (before != null && slots.get(before).regime() + 1 == slot.regime()) {
        double variance =
            covariance[now * (size + 1)]
                + covariance[before * (size + 1)]
                - 2 * covariance[now * size + before];
        double df = Math.min(slot.df(), slots.get(before).df());
        addChange(
            slot.group(),
            slot.start(),
            slot.variable(),
            values[now] - values[before],
            variance,
            df,
            Math.min(slot.effective(), slots.get(before).effective()));
      }
    }
  }

  /** Adds a change that was estimated in its own right, with its {@link EffectiveClusters}. */
  public void addChange(
      int group,
      int date,
      String variable,
      double jump,
      double variance,
      double df,
      double effective) {
    addChange(group, date, variable, jump, variance, df, effective, Double.POSITIVE_INFINITY);
  }

  /** The same at a break that passed a test with so much to spare; see {@link SelectedJump}. */
  public void addChange(
      int group,
      int date,
      String variable,
      double jump,
      double variance,
      double df,
      double effective,
      double spare) {
    Interval value = SelectedJump.widened(interval(jump, variance, df), spare, level);
    fit.add(new Tables.Change(group, date, variable, value, effective));
  }

  /** Sets the covariance of all the estimates, and names those that have none. */
  public void finish() {
    double[][] matrix = new double[degrees.size()][degrees.size()];
    int first = 0;
    for (double[] block : covariances) {
      int side = (int) Math.round(Math.sqrt(block.length));
      for (int r = 0; r < side; r++) {
        System.arraycopy(block, r * side, matrix[first + r], first, side);
      }
      first += side;
    }
    fit.covariance(matrix, degrees.stream().mapToDouble(df -> df).toArray());
    if (!withoutError.isEmpty()) {
      int named = Math.min(withoutError.size(), NAMED_TERMS);
      int others = withoutError.size() - named;
      fit.note(
          Note.doubt(
              "No standard error for "
                  + String.join(", ", withoutError.subList(0, named))
                  + (others > 0 ? " and " + others + " more" : "")
                  + ": a coefficient that rests on one unit or cluster has none, and is left out"
                  + " of the break tests."));
    }
  }

  private Interval interval(double estimate, double variance, double df) {
    return makers.computeIfAbsent(df, key -> new Interval.Maker(level, key)).of(estimate, variance);
  }
}
