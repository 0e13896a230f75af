package org.panelbreaks.cce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.moments.CrossSectionMeans;
import org.panelbreaks.numerics.Run;

/** The columns that stand in for the common factors: a constant and the period means. */
final class Averages {
  /** Means that move by less than this share of the data's size are the rounding of long sums. */
  private static final double ROUNDING = 1e-12;

  private Averages() {}

  /** The independent columns, each with a value for each period of the rows. */
  static double[][] columns(
      UnitSource source, Schema model, UsableRows rows, boolean averaged, Run run) {
    List<double[]> columns = new ArrayList<>();
    Basis basis = new Basis();
    if (model.intercept()) {
      double[] ones = new double[rows.periods()];
      Arrays.fill(ones, 1);
      basis.add(ones);
      columns.add(ones);
    }
    List<Field> fields = averaged ? model.modelFields() : List.of();
    CrossSectionMeans all = averaged ? CrossSectionMeans.of(source, rows, fields, run) : null;
    for (int f = 0; f < fields.size(); f++) {
      double[] means = all.of(f);
      double centre = model.intercept() ? Arrays.stream(means).sum() / means.length : 0;
      Arrays.setAll(means, t -> means[t] - centre);
      double noise = ROUNDING * all.size(f) * Math.sqrt(means.length);
      if (!all.belongsToOneUnit(f) && basis.add(WorkColumn.copyOf(means), noise)) {
        columns.add(means);
      }
    }
    return columns.toArray(double[][]::new);
  }
}
