package org.panelbreaks.grouped;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.panelbreaks.common.Model;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.UnitSet;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.numerics.Tails;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.pooled.Uncertainty;
import org.panelbreaks.search.Partition;

/**
 * Tests a break at which units may change group.
 *
 * <p>Groups found on each side of a date differ by construction. So the units are grouped over both
 * regimes together, as if there were no break; each such group's jump at the date gets the test of
 * common breaks; and Fisher's method joins the p-values.
 */
final class RegimeTest {
  /** A way through two regimes with under this share of the units may be only the misclassified. */
  private static final double ROUTE_SHARE = 0.05;

  private final Model model;
  private final RegimeSolver solver;
  private final int starts;
  private final Run run;
  private final Map<List<Integer>, Result> done = new HashMap<>();

  /**
   * A chi-squared statistic. With no degrees of freedom, nothing could be tested.
   *
   * @param pValue allows for the search over dates, unless they were given
   */
  record Result(double statistic, int df, double pValue) {}

  RegimeTest(RegimeSolver solver, int starts, Run run) {
    this.solver = solver;
    this.starts = starts;
    this.run = run;
    model = solver.model();
  }

  boolean passes(Division division) {
    return IntStream.range(0, division.breaks())
        .allMatch(b -> of(division, b).pValue() <= model.alpha());
  }

  /** The test for no break: by the strongest break kept, or else by the best single one tried. */
  Optional<Result> ofNoBreak(Division found, List<Division> tried) {
    Division tested =
        tried.stream()
            .filter(other -> found.breaks() == 0 && other.breaks() == 1)
            .findAny()
            .orElse(found);
    return IntStream.range(0, tested.breaks())
        .mapToObj(b -> of(tested, b))
        .reduce((a, b) -> tail(b) < tail(a) ? b : a)
        .map(best -> new Result(best.statistic(), best.df(), searched(tail(best))));
  }

  private static double tail(Result result) {
    return Tails.chiSquared(result.statistic(), result.df());
  }

  private double searched(double p) {
    return Math.min(1, p * (model.equations().periods() - 1));
  }

  Result of(Division division, int index) {
    Regime before = division.regime(index);
    Regime after = division.regime(index + 1);
    int groups = Math.max(Math.max(before.groups(), after.groups()), routes(before, after));
    return done.computeIfAbsent(
        List.of(before.from(), after.from(), after.to(), groups),
        key ->
            of(solver.solve(before.from(), after.to(), groups, starts).required(), after.from()));
  }

  /** The well-filled ways through the two regimes' groups. Mixing them would blur their jumps. */
  private int routes(Regime before, Regime after) {
    double least = Math.max(2 * solver.smallestGroup(), ROUTE_SHARE * after.members().units());
    return (int)
        Arrays.stream(before.members().crossed(after.members(), model.source(), run))
            .skip(1)
            .flatMapToInt(row -> IntStream.of(row).skip(1))
            .filter(count -> count >= least)
            .count();
  }

  private Result of(Regime merged, int date) {
    double statistic = 0;
    int df = 0;
    int first = merged.from() + (model.settings().effects().differenced() ? 1 : 0);
    for (int g = 0; g < merged.groups(); g++) {
      UnitSet units = Memberships.unitsOf(merged.members(), g, model.sums().sample(), run);
      double p =
          units.size() == 0
              ? Double.NaN
              : ofJump(model.sumsOf(units, run).within(first, merged.to()), date);
      if (!Double.isNaN(p)) {
        statistic -= 2 * StrictMath.log(Math.max(p, Double.MIN_NORMAL));
        df += 2;
      }
    }
    statistic = df == 0 ? Double.NaN : statistic;
    double p = Tails.chiSquared(statistic, df);
    return new Result(statistic, df, model.settings().dates() == null ? searched(p) : p);
  }

  private double ofJump(CrossProducts sums, int date) {
    Refit refit = Refit.pooled(sums, Partition.of(sums.periods(), date), Weighting.TWO_STAGE);
    return new Uncertainty(refit, model.settings().vcov(), run).test(0, 0).pValue();
  }
}
