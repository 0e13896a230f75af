package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.moments.CommonSeries;
import org.panelbreaks.moments.CrossSectionMeans;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * The columns on which each unit has its own loading: a constant, a trend, known factors and period
 * means.
 *
 * @param columns the independent ones, each with a value per period
 * @param ofOutcome the place of the outcome's mean among them, or -1
 */
record Averages(double[][] columns, int ofOutcome) implements Serializable {
  /** Means that move by less than this share of the data's size are the rounding of long sums. */
  private static final double ROUNDING = 1e-12;

  static Averages of(
      UnitSource source, Schema model, UsableRows rows, boolean averaged, boolean trend, Run run) {
    List<double[]> columns = new ArrayList<>();
    Basis basis = new Basis();
    if (model.intercept()) {
      double[] ones = new double[rows.periods()];
      Arrays.fill(ones, 1);
      basis.add(ones);
      columns.add(ones);
    }
    if (trend) {
      offer(CommonSeries.trend(rows), 0, model.intercept(), basis, columns);
    }
    for (double[] factor : CommonSeries.known(source, rows, false, run)) {
      double size = Math.sqrt(Lanes.dot(factor, factor, factor.length) / factor.length);
      offer(factor, size, model.intercept(), basis, columns);
    }
    List<Field> fields = averaged ? model.modelFields() : List.of();
    CrossSectionMeans all = averaged ? CrossSectionMeans.of(source, rows, fields, run) : null;
    int ofOutcome = -1;
    for (int f = 0; f < fields.size(); f++) {
      int place = columns.size();
      if (!all.belongsToOneUnit(f)) {
        offer(all.of(f), all.size(f), model.intercept(), basis, columns);
      }
      ofOutcome = f == 0 && columns.size() > place ? place : ofOutcome;
    }
    return new Averages(columns.toArray(double[][]::new), ofOutcome);
  }

  private static void offer(
      double[] values, double size, boolean centred, Basis basis, List<double[]> columns) {
    Lanes.shift(values, centred ? -Arrays.stream(values).sum() / values.length : 0, values.length);
    if (basis.add(WorkColumn.copyOf(values), ROUNDING * size * Math.sqrt(values.length))) {
      columns.add(values);
    }
  }
}
