package org.panelbreaks.views;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.RowNeeds;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.moments.CommonSeries;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.Partition;

/**
 * What all views of one model share: its columns, its rows, and the series on which each unit has
 * its own loading.
 *
 * @param instruments with the intercept if there is one; empty for least squares
 * @param rows the rows of the views in levels
 * @param differences those of the view in differences, over the same periods
 * @param steady series whose loadings never change: a trend and known factors
 * @param shiftable series whose loadings change in a shifting view: a constant and the averages
 */
public record ViewData(
    Schema schema,
    Effects effects,
    Regressors regressors,
    List<Field> instruments,
    UsableRows rows,
    UsableRows differences,
    List<double[]> steady,
    List<double[]> shiftable)
    implements Serializable {

  /** Marks the rows that these transforms need, and makes the series. */
  public static ViewData of(
      UnitSource source,
      Effects effects,
      Regressors regressors,
      ViewRequest request,
      List<Transform> transforms,
      Run run) {
    Schema schema = source.schema();
    boolean differenced = effects.differenced() && transforms.contains(Transform.DIFFERENCE);
    RowNeeds needs = RowNeeds.of(schema, differenced && transforms.size() == 1);
    UsableRows rows = UsableRows.of(source, needs, run);
    ViewChecks.ofRows(schema, rows);
    UsableRows differences = rows;
    if (differenced && !needs.differenced()) {
      RowNeeds paired = new RowNeeds(needs.inRow(), List.of(), needs.weights(), true, 1);
      differences = UsableRows.of(source, paired, run).overPeriodsOf(rows);
    }
    List<Field> instruments = new ArrayList<>(schema.instruments());
    if (schema.hasInstruments() && regressors.intercept() >= 0) {
      instruments.add(0, Field.INTERCEPT);
    }
    List<double[]> shiftable = new ArrayList<>();
    if (effects.differenced()) {
      shiftable.add(step(rows.periods(), 0));
    }
    boolean centre = effects.differenced();
    if (request.averages()) {
      shiftable.addAll(CommonSeries.averages(source, rows, schema.regressors(), centre, run));
    }
    List<double[]> steady = new ArrayList<>(CommonSeries.known(source, rows, centre, run));
    if (request.trend()) {
      steady.add(CommonSeries.trend(rows));
    }
    return new ViewData(
        schema, effects, regressors, instruments, rows, differences, steady, shiftable);
  }

  /** Ones from this period on. */
  public static double[] step(int periods, int from) {
    double[] step = new double[periods];
    Arrays.fill(step, from, periods, 1);
    return step;
  }

  ViewData withOutcome(Field y) {
    Schema other =
        schema.withModel(y, schema.regressors(), schema.instruments(), schema.intercept());
    return new ViewData(
        other, effects, regressors, instruments, rows, differences, steady, shiftable);
  }

  public int periods() {
    return rows.periods();
  }

  public Partition none() {
    return Partition.of(periods());
  }

  /** The panel's period behind each of the model's. */
  public int[] usedPeriods() {
    return IntStream.range(0, periods()).map(rows::panelPeriod).toArray();
  }

  /** The user's dates as a partition of the model's periods. */
  public Partition given(BreakRequest request) {
    return request.given(schema.periods(), usedPeriods());
  }

  /** Those of {@code keep_dates}, likewise. */
  public Partition kept(BreakRequest request) {
    return request.kept(schema.periods(), usedPeriods());
  }

  public boolean hasInstruments() {
    return !instruments.isEmpty();
  }

  /** The regressors in the solver's order, the instruments, and the outcome. */
  public List<Field> fields() {
    List<Field> all = new ArrayList<>(regressors.all());
    all.addAll(instruments);
    all.add(schema.outcome());
    return all;
  }

  /** The columns of D, with a copy of the shiftable ones from each of these dates on. */
  public List<double[]> series(Partition shifts) {
    List<double[]> all = new ArrayList<>(shiftable);
    all.addAll(steady);
    for (int date : shifts.dates()) {
      for (double[] series : shiftable) {
        double[] later = series.clone();
        Arrays.fill(later, 0, date, 0);
        all.add(later);
      }
    }
    return all;
  }

  /** The loss of a transform with nothing estimated: the efficient one starts at a random walk. */
  public ViewLoss loss(Transform transform, Partition shifts) {
    boolean levels = transform == Transform.WITHIN || !effects.differenced();
    UsableRows used = transform == Transform.DIFFERENCE ? differences : rows;
    return new ViewLoss(used, levels ? 0 : 1, series(shifts), null);
  }
}
