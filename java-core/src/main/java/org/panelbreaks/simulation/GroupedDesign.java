package org.panelbreaks.simulation;

import java.util.List;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.numerics.Rng;

/**
 * A design whose units fall into groups with slopes of their own.
 *
 * @param leastUnits the fewest that leave no group empty
 */
record GroupedDesign(
    String name,
    List<Call> calls,
    double defaultSigma,
    int leastUnits,
    Pattern pattern,
    Shocks.Source shocks)
    implements Design {

  /** The groups and their slopes, in a panel of this size. */
  @FunctionalInterface
  interface Pattern {
    Truth of(int units, int periods);
  }

  @Override
  public int leastPeriods(int trueBreaks) {
    // The earliest break starts period T/3, counting from 1.
    return 6;
  }

  @Override
  public Sample draw(Scenario scenario, Rng rng) {
    boolean unitEffects = "unit".equals(calls.get(0).options().raw("effects"));
    return shocks
        .draw(scenario.t(), scenario.n(), rng)
        .sample(pattern.of(scenario.n(), scenario.t()), scenario.sigma(), unitEffects);
  }

  @Override
  public void score(Sample sample, Fit fit, Scores scores) {
    GroupScores.score(sample, fit, scores);
    SlopeScores.score(sample, fit, scores);
  }
}
