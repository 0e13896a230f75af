package org.panelbreaks.grouped;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.panelbreaks.common.Model;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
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
 *
 * <p>That test holds each unit's effect fixed, and so misses a slope that turns while the outcome
 * stays continuous. Where it fails, the jumps are tested again with effects that shift at the date.
 */
final class RegimeTest {
  /** A way through two regimes with under this share of the units may be only the misclassified. */
  private static final double ROUTE_SHARE = 0.05;

  /** The second test gets a tenth of alpha, so that it adds little to the false alarms. */
  private static final double SECOND_TEST_PRICE = 10;

  private final Model model;
  private final RegimeSolver solver;
  private final int starts;
  private final Run run;
  private final Map<List<Integer>, Result> done = new HashMap<>();

  /**
   * A chi-squared statistic. With no degrees of freedom, nothing could be tested.
   *
   * @param atDate its p-value for a date fixed in advance
   * @param pValue allows for the search over dates, unless they were given
   */
  record Result(double statistic, int df, double atDate, double pValue) {}

  RegimeTest(RegimeSolver solver, int starts, Run run) {
    this.solver = solver;
    this.starts = starts;
    this.run = run;
    model = solver.model();
  }

  boolean passes(Division division) {
    return IntStream.range(0, division.breaks())
        .filter(b -> !isKnown(division.dates().date(b)))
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
        .reduce((a, b) -> b.atDate() < a.atDate() ? b : a)
        .map(
            best ->
                new Result(best.statistic(), best.df(), best.atDate(), searched(best.atDate())));
  }

  boolean isKnown(int date) {
    return model.settings().request().isKnown(model.equations().rows().panelPeriod(date));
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
    List<UnitSet> groups =
        IntStream.range(0, merged.groups())
            .mapToObj(g -> Memberships.unitsOf(merged.members(), g, model.sums().sample(), run))
            .filter(units -> units.size() > 0)
            .toList();
    boolean unitEffects = model.settings().effects().differenced();
    int first = merged.from() + (unitEffects ? 1 : 0);
    Result fixed =
        joined(groups, units -> model.sumsOf(units, run).within(first, merged.to()), date, 1);
    if (!unitEffects || searched(fixed.atDate()) <= model.alpha()) {
      return fixed;
    }
    Result shifting = joined(groups, shifting(merged, date), date, SECOND_TEST_PRICE);
    return searched(shifting.atDate()) <= model.alpha() ? shifting : fixed;
  }

  /** Some units' sums where their effects differ on the two sides of a date. */
  private Function<UnitSet, CrossProducts> shifting(Regime merged, int date) {
    Equations grouped = solver.sums().equations();
    Equations equations =
        solver.withoutUnitEffects(
            List.of(
                new RegimeEffects(grouped, merged.from(), date, merged.members()),
                new RegimeEffects(grouped, date, merged.to(), merged.members())));
    return units -> {
      CrossProducts sums =
          CrossProducts.of(equations, units, run)
              .within(solver.firstEquation(merged.from()), merged.to());
      return solver.isDemeaned() ? sums : sums.without(date);
    };
  }

  /** Joins the tests of the groups' jumps, and multiplies the p-value by a price. */
  private Result joined(
      List<UnitSet> groups, Function<UnitSet, CrossProducts> sums, int date, double price) {
    double[] each =
        groups.stream()
            .mapToDouble(units -> ofJump(sums.apply(units), date))
            .filter(p -> !Double.isNaN(p))
            .toArray();
    if (each.length > 1 && shareClusters(groups)) {
      // Fisher's method needs independent groups, and Bonferroni's bound does not.
      each = new double[] {Math.min(1, each.length * Arrays.stream(each).min().orElseThrow())};
    }
    double statistic = each.length == 0 ? Double.NaN : 0;
    for (double p : each) {
      statistic -= 2 * StrictMath.log(Math.max(p, Double.MIN_NORMAL));
    }
    int df = 2 * each.length;
    double p = Math.min(1, price * Tails.chiSquared(statistic, df));
    return new Result(statistic, df, p, isKnown(date) ? p : searched(p));
  }

  private boolean shareClusters(List<UnitSet> groups) {
    if (!model.source().schema().hasClusters()) {
      return false;
    }
    UnitSet all =
        UnitSet.of(
            model.source(),
            (tile, inner) ->
                groups.stream()
                    .flatMapToInt(units -> IntStream.of(units.lanes(tile)))
                    .sorted()
                    .toArray(),
            run);
    return groups.stream().mapToInt(UnitSet::clusters).sum() > all.clusters();
  }

  private double ofJump(CrossProducts sums, int date) {
    Refit refit = Refit.pooled(sums, Partition.of(sums.periods(), date), Weighting.TWO_STAGE);
    return new Uncertainty(refit, model.settings().vcov(), run).test(0, 0).pValue();
  }
}
