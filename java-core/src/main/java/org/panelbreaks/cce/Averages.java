package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.moments.CommonSeries;
import org.panelbreaks.moments.CommonSeries.Average;
import org.panelbreaks.numerics.Run;

/**
 * The columns on which each unit has its own loading: a constant, a trend, known factors and period
 * means.
 *
 * @param columns the independent ones, each with a value per period
 * @param ofOutcome the place of the outcome's mean among them, or -1
 */
record Averages(double[][] columns, int ofOutcome) implements Serializable {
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
    boolean centred = model.intercept();
    if (trend) {
      double[] steps = CommonSeries.trend(rows);
      offer(centred ? CommonSeries.centred(steps) : steps, 0, basis, columns);
    }
    List<double[]> known = CommonSeries.known(source, rows, centred, run);
    for (int k = 0; k < known.size(); k++) {
      double noise = CommonSeries.ROUNDING * model.knownFactors().get(k).magnitude();
      offer(known.get(k), noise, basis, columns);
    }
    int ofOutcome = -1;
    if (averaged) {
      for (Average mean :
          CommonSeries.averagesByField(source, rows, model.modelFields(), centred, run)) {
        if (offer(mean.values(), mean.noise(), basis, columns) && mean.field() == model.outcome()) {
          ofOutcome = columns.size() - 1;
        }
      }
    }
    return new Averages(columns.toArray(double[][]::new), ofOutcome);
  }

  /** Keeps a series that adds more to the others than this much rounding in each period. */
  private static boolean offer(double[] values, double noise, Basis basis, List<double[]> columns) {
    return basis.add(WorkColumn.copyOf(values), noise * Math.sqrt(values.length))
        && columns.add(values);
  }
}
