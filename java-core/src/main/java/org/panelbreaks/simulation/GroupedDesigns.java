package org.panelbreaks.simulation;

import static org.panelbreaks.simulation.Series.WHITE;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.panel.Options;

/** The designs of Bon (2022) and Wu (2018), and three in which the groups must be counted. */
final class GroupedDesigns {
  private static final String GROUPED = "grouped_breaks";
  private static final String LEAST_SQUARES = "y ~ x - 1";
  private static final List<String> X = List.of("x");
  private static final Options LEVELS = Options.none().with("effects", "none");
  private static final Options THREE_GROUPS = LEVELS.with("groups", 3);
  private static final Series AR = Series.autoregressive(0.5);
  private static final Shocks.Source PLAIN = Shocks.exogenous(WHITE, WHITE);

  /** Wu's sigma is that of the innovations, so these errors have the variance 4/3. */
  private static final Shocks.Source SERIAL =
      Shocks.exogenous(
          WHITE,
          (periods, units, rng) -> {
            double[][] errors = AR.draw(periods, units, rng);
            return Series.mix(1 / Math.sqrt(0.75), errors, 0, errors);
          });

  private GroupedDesigns() {}

  static List<Design> all() {
    Call pls = Call.of("pls", GROUPED, LEAST_SQUARES, THREE_GROUPS);
    Call pgmm = Call.of("pgmm", GROUPED, "y ~ x | z", THREE_GROUPS.with("effects", "unit"));
    double signal = Math.sqrt(2.0 / 3);
    double noise = Math.sqrt(1.0 / 3);
    return List.of(
        bon("bon-1", WHITE, "z1 + z2"),
        bon("bon-2", AR, "z1 + z2"),
        bon("bon-3", WHITE, "z1"),
        wu("wu-1", pls, 0.5, PLAIN),
        wu("wu-2", pls, 0.5, SERIAL),
        wu("wu-3", pgmm, 0.2, Shocks.endogenous(WHITE, WHITE, signal, noise)),
        wu("wu-4", pgmm, 0.2, Shocks.endogenous(AR, WHITE, signal, noise)),
        regrouped("wu-5", PLAIN),
        regrouped("wu-6", SERIAL),
        uncounted("groups-1", 1),
        uncounted("groups-2", 0.7, 0.3),
        uncounted("groups-5", 0.35, 0.25, 0.18, 0.12, 0.1));
  }

  private static Design bon(String name, Series signal, String instruments) {
    String formula = LEAST_SQUARES + " | " + instruments + " - 1";
    List<Call> calls =
        List.of(
            Call.of("egmm", GROUPED, formula, THREE_GROUPS),
            Call.of("identity", GROUPED, formula, THREE_GROUPS.with("weighting", "identity")),
            Call.of("ols", GROUPED, LEAST_SQUARES, THREE_GROUPS));
    GroupedDesign.Pattern thirds =
        (units, periods) -> theses(periods, members(units, 1.0 / 3, 1.0 / 3, 1.0 / 3));
    return new GroupedDesign(name, calls, 0.5, 3, thirds, cubicInstrument(signal));
  }

  /** x = s + 0.3 u, with the instruments s and s^3, each with noise of its own. */
  private static Shocks.Source cubicInstrument(Series signal) {
    return (periods, units, rng) -> {
      double[][] s = signal.draw(periods, units, rng);
      double[][] u = WHITE.draw(periods, units, rng);
      double[][] z1 = Series.mix(1, s, 0.3, WHITE.draw(periods, units, rng));
      double[][] z2 = WHITE.draw(periods, units, rng);
      for (int t = 0; t < periods; t++) {
        for (int i = 0; i < units; i++) {
          z2[t][i] = s[t][i] * s[t][i] * s[t][i] + 0.3 * z2[t][i];
        }
      }
      return new Shocks(Series.mix(1, s, 0.3, u), u, List.of(z1, z2));
    };
  }

  private static Design wu(String name, Call call, double sigma, Shocks.Source shocks) {
    GroupedDesign.Pattern pattern =
        (units, periods) -> theses(periods, members(units, 0.3, 0.3, 0.4));
    return new GroupedDesign(name, List.of(call), sigma, 3, pattern, shocks);
  }

  private static Design regrouped(String name, Shocks.Source shocks) {
    Call call = Call.of("dghb", "regrouped_breaks", LEAST_SQUARES, THREE_GROUPS);
    return new GroupedDesign(name, List.of(call), 0.5, 20, GroupedDesigns::moving, shocks);
  }

  private static Design uncounted(String name, double... shares) {
    GroupedDesign.Pattern pattern =
        (units, periods) -> {
          double[][][] theses = thesesSlopes(periods);
          double[][][] slopes = {
            theses[0],
            theses[2],
            theses[1],
            Truth.steps(periods, 1, new int[] {periods / 3}, 0.5, -0.5),
            Truth.steps(periods, 1, new int[] {2 * periods / 3}, 5, 3)
          };
          int[][] members = {members(units, shares)};
          return Truth.grouped(X, Arrays.copyOf(slopes, shares.length), members);
        };
    List<Call> calls = List.of(Call.of("pls", GROUPED, LEAST_SQUARES, LEVELS));
    return new GroupedDesign(name, calls, 0.5, 4 * shares.length, pattern, PLAIN);
  }

  private static Truth theses(int periods, int[] members) {
    return Truth.grouped(X, thesesSlopes(periods), new int[][] {members});
  }

  /** The three groups of both theses, whose regimes start in periods counted from 1. */
  private static double[][][] thesesSlopes(int periods) {
    int late = 5 * periods / 6 - 1;
    return new double[][][] {
      Truth.steps(periods, 1, new int[] {periods / 2 - 1, late}, 1, 2, 3),
      Truth.steps(periods, 1, new int[] {periods / 3 - 1, late}, 3, 4, 5),
      Truth.steps(periods, 1, new int[0], 1.5)
    };
  }

  /** At the break, a tenth of all units moves from each group to the next. */
  private static Truth moving(int units, int periods) {
    int[] date = {periods / 2 - 1};
    double[][][] slopes = {
      Truth.steps(periods, 1, date, 5, 3),
      Truth.steps(periods, 1, date, 3, 8),
      Truth.steps(periods, 1, date, 1.5, 1.5)
    };
    int[] routes = members(units, 0.2, 0.1, 0.2, 0.1, 0.3, 0.1);
    int[] before = Arrays.stream(routes).map(route -> route / 2).toArray();
    int[] after = Arrays.stream(routes).map(route -> (route + 1) / 2 % 3).toArray();
    return Truth.grouped(X, slopes, new int[][] {before, after}).withDates(date);
  }

  /** Consecutive units in groups of these shares, rounded; the last group takes the rest. */
  private static int[] members(int units, double... shares) {
    int[] members = new int[units];
    int first = 0;
    for (int group = 1; group < shares.length; group++) {
      first += (int) Math.round(shares[group - 1] * units);
      Arrays.fill(members, first, units, group);
    }
    return members;
  }
}
