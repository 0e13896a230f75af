package org.panelbreaks.grouped;

import java.util.Arrays;
import org.panelbreaks.clustering.UnitLoss;
import org.panelbreaks.numerics.Run;

/**
 * A unit's sum of squared residuals under its group's regression.
 *
 * @param total each period's products over all units
 * @param breaks whether a group starts with its own slopes in every period, or one set for all
 */
record LeastSquaresLoss(UnitRows rows, double[][] total, boolean breaks)
    implements UnitLoss<GroupRegressions> {
  static LeastSquaresLoss of(UnitRows rows, boolean breaks, Run run) {
    return new LeastSquaresLoss(rows, rows.total(run), breaks);
  }

  @Override
  public int size() {
    return rows.size();
  }

  @Override
  public GroupRegressions fits(int groups, Run run) {
    return new GroupRegressions(this, groups, run);
  }

  @Override
  public double work() {
    return (double) rows.count() * (breaks ? 1 + rows.equations().breaking() : 1);
  }

  @Override
  public LeastSquaresLoss subset(int[] units, Run run) {
    return of(rows.subset(units, run), breaks, run);
  }

  /** The outcome's sum of squares, which sets the size of rounding errors. */
  double outcomeSquares() {
    int entry = rows.root() * (rows.root() + 1) / 2 - 1;
    return Arrays.stream(total).mapToDouble(triangle -> triangle[entry]).sum();
  }
}
