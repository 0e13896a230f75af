package org.panelbreaks.grouped;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.panelbreaks.clustering.GroupFits;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.search.Partition;

/** The groups' fits under a {@link LeastSquaresLoss}. Only units that move change the sums. */
final class GroupRegressions implements GroupFits<GroupRegressions> {
  /** Units' worth of the whole panel that steady one unit's regression: a small round figure. */
  private static final double PRIOR_UNITS = 0.2;

  /** A seed's block has this many periods for each slope, so that one unit can fit it. */
  private static final int PERIODS_PER_COEFFICIENT = 3;

  /** A seed only has to lean the right way, and the papers' groups have at most three regimes. */
  private static final int MOST_BLOCKS = 4;

  private final LeastSquaresLoss loss;
  private final UnitRows rows;
  private final Run run;
  private final GroupSums sums;
  private final GroupSlopes slopes;
  private final boolean[] stale;
  private GroupSlopes single;

  GroupRegressions(LeastSquaresLoss loss, int groups, Run run) {
    this.loss = loss;
    this.run = run;
    rows = loss.rows();
    sums = new GroupSums(rows, groups);
    slopes = new GroupSlopes(rows, loss.total(), groups);
    stale = new boolean[groups];
    if (loss.breaks()) {
      slopes.setDates(Collections.nCopies(groups, Partition.every(rows.periods(), 1)));
    }
  }

  @Override
  public void clear() {
    sums.clear();
  }

  @Override
  public void move(int[] from, int[] to) {
    sums.move(from, to, run);
    Arrays.fill(stale, true);
  }

  @Override
  public void move(int unit, int from, int to) {
    sums.move(unit, from, to);
    stale[from] = true;
    stale[to] = true;
  }

  @Override
  public double loss() {
    for (int g = 0; g < stale.length; g++) {
      if (stale[g]) {
        slopes.update(g, sums.of(g));
        stale[g] = false;
      }
    }
    return slopes.solve();
  }

  @Override
  public void fit() {
    loss();
    slopes.keep(sums.all());
  }

  /** Takes the coefficients of other fits, whose parts are the groups in order. */
  void adopt(List<Refit> fits) {
    int group = 0;
    for (Refit fit : fits) {
      for (int part = 0; part < fit.parts(); part++, group++) {
        for (int t = 0; t < rows.periods(); t++) {
          slopes.set(group, t, fit.point(part, t), sums.of(group)[t]);
        }
      }
    }
  }

  @Override
  public void price(GroupRegressions fitted, double[][] costs) {
    rows.price(fitted.slopes.multipliers(), costs, run);
  }

  /** Where slopes may break, the unit's regression has blocks of a random length. */
  @Override
  public double[] costsAround(int unit, Rng rng) {
    int periods = rows.periods();
    double[][] own = rows.emptySums();
    for (int t = 0; t < periods; t++) {
      Lanes.add(own[t], PRIOR_UNITS / rows.size(), loss.total()[t], own[t].length);
    }
    rows.addUnit(own, unit);
    int room = periods / (PERIODS_PER_COEFFICIENT * Math.max(1, rows.equations().breaking()));
    int blocks = loss.breaks() ? 1 + rng.below(Math.min(Math.max(room, 1), MOST_BLOCKS)) : 1;
    single = single == null ? new GroupSlopes(rows, loss.total(), 1) : single;
    single.setDates(List.of(Partition.every(periods, (periods + blocks - 1) / blocks)));
    single.update(0, own);
    single.solve();
    single.keep(new double[][][] {own});
    double[][] costs = new double[1][rows.size()];
    rows.price(single.multipliers(), costs, run);
    return costs[0];
  }

  @Override
  public double leverage() {
    return slopes.coefficientsPerPeriod();
  }

  GroupSlopes slopes() {
    return slopes;
  }

  UnitRows rows() {
    return rows;
  }

  /** The number of coefficients, period effects included. */
  int coefficients() {
    return slopes.coefficients(sums.all());
  }
}
