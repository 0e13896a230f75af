package org.panelbreaks.simulation;

import java.util.List;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.numerics.Rng;

/** A way to draw panels whose truth is known, to fit them, and to score the fits. Stateless. */
public interface Design {
  /** The name that users write, such as {@code qian-su-1}. */
  String name();

  /** The estimators that it may be fitted with, the default first. */
  List<Call> calls();

  /** The value of {@code sigma} where the user gives none. */
  double defaultSigma();

  /** The values that {@code true_breaks} may take, the default first; empty where it is fixed. */
  default List<Integer> breakCounts() {
    return List.of();
  }

  /** The value of {@code true_breaks} where the user gives none, in a panel of t periods. */
  default int defaultBreaks(int t) {
    return breakCounts().isEmpty() ? Scenario.FIXED : breakCounts().get(0);
  }

  /** The fewest units that it can be drawn with. */
  default int leastUnits() {
    return 1;
  }

  /** The fewest periods that hold its breaks, given a number from {@link #breakCounts}. */
  int leastPeriods(int trueBreaks);

  /** Draws one panel. All randomness must come from {@code rng}. */
  Sample draw(Scenario scenario, Rng rng);

  /** Records one fit's metrics. {@link BreakScores} and {@link Scores} have the usual ones. */
  void score(Sample sample, Fit fit, Scores scores);
}
