package org.panelbreaks.grouped;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.panelbreaks.common.Model;
import org.panelbreaks.grouped.RegimeDating.Division;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.numerics.Indices;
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
  private static final double ROUTE_SHARE = 0.05;

  private final Model model;
  private final RegimeSolver solver;
  private final int starts;
  private final Run run;
  private final Map<List<Integer>, Result> done = new HashMap<>();

  /** A chi-squared statistic. With no degrees of freedom, nothing could be tested. */
  record Result(double statistic, int df) {
    /** For a date fixed in advance. */
    double pValue() {
      return Tails.chiSquared(statistic, df);
    }
  }

  RegimeTest(Model model, RegimeSolver solver, int starts, Run run) {
    this.model = model;
    this.solver = solver;
    this.starts = starts;
    this.run = run;
  }

  Result of(Division division, int index) {
    Regime before = division.regimes().get(index);
    Regime after = division.regimes().get(index + 1);
    int groups = Math.max(Math.max(before.groups(), after.groups()), routes(before, after));
    return done.computeIfAbsent(
        List.of(before.from(), after.from(), after.to(), groups),
        key ->
            of(
                solver.solveWith(before.from(), after.to(), groups, starts).required(),
                after.from()));
  }

  /** The well-filled ways through the two regimes' groups. Mixing them would blur their jumps. */
  private int routes(Regime before, Regime after) {
    int[] earlier = before.grouping().byPanelUnit();
    int[] later = after.grouping().byPanelUnit();
    int[] counts = new int[before.groups() * after.groups()];
    for (int unit = 0; unit < later.length; unit++) {
      if (earlier[unit] >= 0 && later[unit] >= 0) {
        counts[earlier[unit] * after.groups() + later[unit]]++;
      }
    }
    double least = Math.max(2 * solver.smallestGroup(), ROUTE_SHARE * after.grouping().size());
    return (int) Arrays.stream(counts).filter(count -> count >= least).count();
  }

  private Result of(Regime merged, int date) {
    int[] usable = ListedUnits.unitsOf(model.sums().sample());
    double statistic = 0;
    int df = 0;
    int first = merged.from() + (model.settings().effects().differenced() ? 1 : 0);
    for (int g = 0; g < merged.groups(); g++) {
      int[] all = merged.grouping().unitsOf(g);
      int[] units = Indices.select(all, i -> Arrays.binarySearch(usable, all[i]) >= 0);
      if (units.length == 0) {
        continue;
      }
      CrossProducts sums =
          model
              .sumsOf(ListedUnits.setOf(model.source(), units, run), run)
              .within(first, merged.to());
      Refit refit = Refit.pooled(sums, Partition.of(sums.periods(), date), Weighting.TWO_STAGE);
      double p = new Uncertainty(refit, model.settings().vcov(), run).test(0, 0).pValue();
      if (!Double.isNaN(p)) {
        statistic -= 2 * StrictMath.log(Math.max(p, Double.MIN_NORMAL));
        df += 2;
      }
    }
    return new Result(df == 0 ? Double.NaN : statistic, df);
  }
}
