package org.panelbreaks.simulation;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.panel.Options;
import org.panelbreaks.simulation.EffectDesign.Process;

/** The designs for {@code effect_breaks}. Kruiniger (2008) has none, so they are our own. */
final class EffectDesigns {

  /** A round figure, which gives a unit about two breaks in seven periods. */
  private static final double BREAK_CHANCE = 0.3;

  /** A round figure, large enough that a fit which ignores it is plainly biased. */
  private static final double MA_COEFFICIENT = 0.8;

  private static final List<String> BOTH_SIDES = List.of("lags", "leads");

  private EffectDesigns() {}

  static List<Design> all() {
    Process usual = new Process(false, 0.2, 0);
    Process dynamic = new Process(true, 0.2, 0);
    return List.of(
        design("none", usual, Movement.NONE, 1, "gmm"),
        design("individual", usual, Movement.INDIVIDUAL, 1, "gmm"),
        design("ma1", new Process(false, -0.7, 0), Movement.MOVING_AVERAGE, 1.5, "gmm-ma1"),
        design("common", usual, Movement.COMMON, 1, "factor"),
        design("random-walk", new Process(false, 1, 0), Movement.INDIVIDUAL, 1, "gmm"),
        design("feedback", new Process(false, 0.2, 0.3), Movement.INDIVIDUAL, 1, "gmm-lags"),
        design("trend", usual, Movement.TREND, 1, "factor"),
        design("combined", usual, Movement.COMBINED, 1, "combined"),
        design("ar1-none", dynamic, Movement.NONE, 1.5, "gmm"),
        design("ar1-breaks", dynamic, Movement.INDIVIDUAL, 1.5, "gmm"));
  }

  private static Design design(
      String name, Process process, Movement moves, double sigma, String matching) {
    List<Call> calls = new ArrayList<>(process.dynamic() ? dynamicCalls() : staticCalls());
    calls.sort(Comparator.comparing(call -> !call.estimator().equals(matching)));
    return new EffectDesign("kruiniger-" + name, process, moves, sigma, List.copyOf(calls));
  }

  private static List<Call> staticCalls() {
    String formula = "y ~ x1 + x2";
    Options none = Options.none();
    Options sets = none.with("moments", BOTH_SIDES);
    return List.of(
        call("gmm", formula, none),
        call("iv", formula, none.with("steps", 0)),
        call("gmm-lags", formula, none.with("moments", "lags")),
        call("gmm-no-break", formula, none.with("moments", "no_break")),
        call("gmm-ma1", formula, none.with("ma", 1)),
        call("gmm-auto", formula, none.with("ma", "auto")),
        call("factor", formula, none.with("factors", 2)),
        call("factor-auto", formula, none.with("factors", "auto")),
        call("combined", formula, sets.with("factors", 2)),
        call("combined-auto", formula, sets.with("factors", "auto")));
  }

  private static List<Call> dynamicCalls() {
    String formula = "y ~ l(y)";
    Options none = Options.none();
    return List.of(
        call("gmm", formula, none),
        call("iv", formula, none.with("steps", 0)),
        call("gmm-differences", formula, none.with("moments", "outcome_differences")));
  }

  private static Call call(String estimator, String formula, Options options) {
    return Call.of(estimator, "effect_breaks", formula, options);
  }

  /** A shock is normal with standard deviation sigma in three periods of ten, and otherwise 0. */
  enum Movement {
    NONE(Map.of("verdict", "none", "ma", -1, "factors", 1)),
    /** The effect gains each period's shock. */
    INDIVIDUAL(Map.of("verdict", "individual", "ma", 0)),
    /** It also gains 0.8 times the shock before. */
    MOVING_AVERAGE(Map.of("verdict", "individual", "ma", 1)),
    /** Every effect gains a normal draw in the middle period. */
    COMMON(Map.of("verdict", "common", "ma", 0, "factors", 2)),
    /** Each effect has its own trend, whose slope has standard deviation sigma / 2. */
    TREND(Map.of("verdict", "common", "factors", 2)),
    /** Both a trend and shocks. */
    COMBINED(Map.of("verdict", "individual", "ma", 0, "factors", 2));

    private final Map<String, Object> facts;

    Movement(Map<String, Object> facts) {
      this.facts = facts;
    }

    /** Gives {@code changes[period][unit]}; the first period's are not used. */
    double[][] changes(Scenario scenario, Rng rng) {
      double[][] changes = new double[scenario.t()][scenario.n()];
      boolean shocks = this == INDIVIDUAL || this == MOVING_AVERAGE || this == COMBINED;
      double carry = this == MOVING_AVERAGE ? MA_COEFFICIENT : 0;
      for (int i = 0; i < scenario.n(); i++) {
        double loading = scenario.sigma() * rng.normal();
        double before = 0;
        for (int t = 0; t < scenario.t(); t++) {
          double shock =
              shocks && rng.uniform() < BREAK_CHANCE ? scenario.sigma() * rng.normal() : 0;
          changes[t][i] = shock + carry * before + loading * factorChange(t, scenario.t());
          before = shock;
        }
      }
      return changes;
    }

    private double factorChange(int t, int periods) {
      return switch (this) {
        case COMMON -> t == periods / 2 ? 1 : 0;
        case TREND, COMBINED -> 0.5;
        default -> 0;
      };
    }

    /** The first periods of new regimes, from 0, where all units share them. */
    int[] dates(int periods) {
      return IntStream.range(1, periods).filter(t -> factorChange(t, periods) != 0).toArray();
    }

    /** Those of {@code verdict}, {@code ma} and {@code factors} that have a true value. */
    Map<String, Object> facts() {
      return facts;
    }
  }
}
