package org.panelbreaks.simulation;

import static org.panelbreaks.simulation.Series.GARCH;
import static org.panelbreaks.simulation.Series.WHITE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.simulation.CommonDesign.Drawing;
import org.panelbreaks.simulation.CommonDesign.Timing;

/** The designs of Qian and Su (2016), and harder relatives of their first. */
final class CommonDesigns {
  private static final Series AR = Series.autoregressive(0.5);
  private static final Call STATIC = CommonDesign.call("pls", "y ~ x");
  private static final Call INSTRUMENTED = CommonDesign.call("pgmm", "y ~ x | z");
  private static final Call DYNAMIC = CommonDesign.call("pgmm", "y ~ l(y) + x | l(y, 2) + x");

  /** In standard errors: so large that a miss is the fault of the method, not of the data. */
  private static final double NARROW_JUMP = 8;

  /** A round figure, at which the largest tenth of the units have 60% of the total. */
  private static final double LOG_SIZE_SPREAD = 1.5;

  private CommonDesigns() {}

  static List<Design> all() {
    List<Design> all = new ArrayList<>();
    all.add(exogenous("qian-su-1", Shocks.exogenous(WHITE, WHITE)));
    all.add(exogenous("qian-su-2", Shocks.exogenous(WHITE, AR)));
    all.add(exogenous("qian-su-3", Shocks.exogenous(WHITE, GARCH)));
    all.add(endogenous("qian-su-4", WHITE, WHITE, Timing.UP_TO_TWO));
    all.add(endogenous("qian-su-5", AR, WHITE, Timing.UP_TO_TWO));
    all.add(endogenous("qian-su-6", WHITE, GARCH, Timing.UP_TO_TWO));
    all.addAll(dynamic("qian-su-1d", Shocks.exogenous(WHITE, WHITE)));
    all.addAll(dynamic("qian-su-2d", Shocks.exogenous(AR, WHITE)));
    all.addAll(dynamic("qian-su-3d", Shocks.exogenous(WHITE, GARCH)));
    Drawing manyBreaks = onAndOff(Shocks.exogenous(AR, GARCH));
    all.add(new CommonDesign("qian-su-1i", STATIC, 0.5, Timing.EVENLY_SPACED, manyBreaks));
    all.add(endogenous("qian-su-2i", AR, GARCH, Timing.EVENLY_SPACED));
    Series sticky = Series.autoregressive(0.8);
    all.add(exogenous("heavy-tails", Shocks.exogenous(Series.student(5), Series.student(3))));
    all.add(exogenous("serial-correlation", Shocks.exogenous(sticky, sticky)));
    all.add(exogenous("unequal-variances", Shocks.exogenous(WHITE, CommonDesigns::unequal)));
    all.add(exogenous("unequal-sizes", Shocks.exogenous(sized(WHITE), WHITE)));
    all.add(exogenous("peaks", Shocks.exogenous(sized(CommonDesigns::peaks), WHITE)));
    all.add(new CommonDesign("narrow", STATIC, 1, Timing.UP_TO_TWO, CommonDesigns::narrow));
    return all;
  }

  private static Design exogenous(String name, Shocks.Source shocks) {
    return new CommonDesign(name, STATIC, 0.5, Timing.UP_TO_TWO, onAndOff(shocks));
  }

  private static Design endogenous(String name, Series signal, Series error, Timing timing) {
    Drawing model = onAndOff(Shocks.endogenous(signal, error, 1, 0.3));
    return new CommonDesign(name, INSTRUMENTED, 0.5, timing, model);
  }

  private static List<Design> dynamic(String name, Shocks.Source shocks) {
    Drawing usual =
        (scenario, dates, rng) -> {
          double[] levels = dates.length == 0 ? new double[] {0.5} : new double[] {0.3, 0.7, 0.3};
          return lagged(scenario, Truth.steps(scenario.t(), 2, dates, levels), shocks, rng);
        };
    Drawing persistent =
        (scenario, dates, rng) ->
            lagged(scenario, Truth.steps(scenario.t(), 2, dates, 0.8), shocks, rng);
    return List.of(
        new CommonDesign(name, DYNAMIC, 0.4, Timing.UP_TO_TWO, usual),
        new CommonDesign(name + "-persistent", DYNAMIC, 0.4, Timing.NO_BREAK, persistent));
  }

  private static Drawing onAndOff(Shocks.Source shocks) {
    return (scenario, dates, rng) -> alternating(scenario, dates, 1, shocks, rng);
  }

  /** The slope starts at 1, falls by the jump at a break, and comes back at the next. */
  private static Sample alternating(
      Scenario scenario, int[] dates, double jump, Shocks.Source shocks, Rng rng) {
    double[] levels = new double[dates.length + 1];
    Arrays.setAll(levels, regime -> 1 - jump * (regime % 2));
    Truth truth = Truth.of(List.of("x"), Truth.steps(scenario.t(), 1, dates, levels));
    return shocks.draw(scenario.t(), scenario.n(), rng).sample(truth, scenario.sigma(), true);
  }

  /** In first differences, a jump at T/2 has the variance 6 sigma^2 / NT. */
  private static Sample narrow(Scenario scenario, int[] dates, Rng rng) {
    double error = scenario.sigma() * Math.sqrt(6.0 / scenario.n() / scenario.t());
    return alternating(scenario, dates, NARROW_JUMP * error, Shocks.exogenous(WHITE, WHITE), rng);
  }

  /** y = b1 l(y) + b2 x + effect + sigma u, run in under the first regime's slopes. */
  private static Sample lagged(
      Scenario scenario, double[][] slopes, Shocks.Source source, Rng rng) {
    int first = Series.BURN_IN + 1;
    int periods = first + scenario.t();
    Shocks shocks = source.draw(periods, scenario.n(), rng);
    double[] effect = new double[scenario.n()];
    Arrays.setAll(effect, i -> 0.2 * rng.uniform() - 0.1);
    double[][] y = new double[periods][scenario.n()];
    for (int t = 1; t < periods; t++) {
      double[] b = slopes[Math.max(0, t - first)];
      double[] x = shocks.x()[t];
      double[] u = shocks.error()[t];
      for (int i = 0; i < effect.length; i++) {
        y[t][i] = b[0] * y[t - 1][i] + b[1] * x[i] + effect[i] + scenario.sigma() * u[i];
      }
    }
    Truth truth = Truth.of(List.of("l(y)", "x"), slopes);
    return Sample.of(truth, Arrays.copyOfRange(y, first - 1, periods))
        .with("x", Arrays.copyOfRange(shocks.x(), first - 1, periods))
        .withPresample(1);
  }

  /** A series times each unit's log-normal size. */
  private static Series sized(Series shape) {
    return (periods, units, rng) -> {
      double[][] values = shape.draw(periods, units, rng);
      double[] sizes = new double[units];
      Arrays.setAll(sizes, i -> StrictMath.exp(LOG_SIZE_SPREAD * rng.normal()));
      Arrays.stream(values).forEach(period -> Lanes.multiply(period, sizes, units));
      return values;
    };
  }

  /** White noise under a bell whose spread is a tenth of the periods, at each unit's own time. */
  private static double[][] peaks(int periods, int units, Rng rng) {
    double[][] values = WHITE.draw(periods, units, rng);
    for (int i = 0; i < units; i++) {
      double peak = rng.uniform() * periods;
      for (int t = 0; t < periods; t++) {
        double distance = 10 * (t - peak) / periods;
        values[t][i] *= StrictMath.exp(-distance * distance / 2);
      }
    }
    return values;
  }

  /**
   * Errors whose standard deviation is U(0.25, 1.75) by unit, times 0.5 in the first half and 1.5
   * in the second, scaled to a mean variance of 1.
   */
  private static double[][] unequal(int periods, int units, Rng rng) {
    double[][] errors = WHITE.draw(periods, units, rng);
    double rootMeanSquare = Math.sqrt((1 + 1.5 * 1.5 / 12) * 1.25);
    for (int i = 0; i < units; i++) {
      double scale = (0.25 + 1.5 * rng.uniform()) / rootMeanSquare;
      for (int t = 0; t < periods; t++) {
        errors[t][i] *= scale * (t < periods / 2 ? 0.5 : 1.5);
      }
    }
    return errors;
  }
}
