package org.panelbreaks.simulation;

import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.panel.Options;

/** A design in which all units share their slopes and breaks, with unit effects. */
record CommonDesign(String name, Call call, double defaultSigma, Timing timing, Drawing model)
    implements Design {

  /** Draws a sample with breaks at these dates. */
  @FunctionalInterface
  interface Drawing {
    Sample draw(Scenario scenario, int[] dates, Rng rng);
  }

  /** How many breaks a design may have, and where they fall. */
  enum Timing {
    NO_BREAK(0),
    /** The first break comes after T/2 periods, and the second after 2T/3. */
    UP_TO_TWO(2),
    /** Regimes of equal length, but for a longer last one. By default, T^(1/3) breaks. */
    EVENLY_SPACED(50);

    private final int most;

    Timing(int most) {
      this.most = most;
    }

    int[] dates(int periods, int count) {
      return IntStream.rangeClosed(1, count)
          .map(j -> this == EVENLY_SPACED ? j * (periods / (count + 1)) : j * periods / (j + 1))
          .toArray();
    }
  }

  static Call call(String estimator, String formula) {
    return Call.of(estimator, "common_breaks", formula, Options.none().with("effects", "unit"));
  }

  @Override
  public List<Call> calls() {
    return List.of(call);
  }

  @Override
  public List<Integer> breakCounts() {
    return IntStream.rangeClosed(0, timing.most).boxed().toList();
  }

  @Override
  public int defaultBreaks(int t) {
    return timing == Timing.EVENLY_SPACED ? (int) StrictMath.cbrt(t) : 0;
  }

  @Override
  public int leastPeriods(int trueBreaks) {
    // With four periods, T/2 and 2T/3 are the same date.
    return timing == Timing.UP_TO_TWO && trueBreaks == 2 ? 5 : Math.max(2, trueBreaks + 1);
  }

  @Override
  public Sample draw(Scenario scenario, Rng rng) {
    return model.draw(scenario, timing.dates(scenario.t(), scenario.trueBreaks()), rng);
  }

  @Override
  public void score(Sample sample, Fit fit, Scores scores) {
    BreakScores.score(sample, fit.breaks(), scores);
    SlopeScores.score(sample, fit, scores);
  }
}
