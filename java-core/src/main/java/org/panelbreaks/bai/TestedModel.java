package org.panelbreaks.bai;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.moments.CommonSeries;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.Roles;
import org.panelbreaks.views.TileView;
import org.panelbreaks.views.Transform;
import org.panelbreaks.views.ViewChecks;
import org.panelbreaks.views.ViewColumns;
import org.panelbreaks.views.ViewData;
import org.panelbreaks.views.ViewFit;
import org.panelbreaks.views.ViewFits;
import org.panelbreaks.views.ViewLoss;
import org.panelbreaks.views.ViewRequest;
import org.panelbreaks.views.ViewedPanel;

/** The model under test, in the within view: its exact fit and its statistic at any dates. */
final class TestedModel {
  /** The rows are kept between passes if that leaves most of the heap free, or else made anew. */
  private static final double MOST_KEPT_SHARE = 0.125;

  private final UnitSource source;
  private final TestSettings settings;
  private final ViewData data;
  private final Run run;
  private final boolean shifts;
  private final ViewedPanel panel;
  private final ViewFits views;
  private final Kept<RootRows> rows;
  private final SlopeCovariance covariance;
  private final Map<Partition, ViewFit> fits = new HashMap<>();
  private final Map<Partition, Double> unitEffects = new HashMap<>();

  TestedModel(UnitSource source, TestSettings settings, Run run) {
    this.source = source;
    this.settings = settings;
    this.run = run;
    data = viewData();
    shifts = settings.shifting() || (settings.isPublished() && !data.shiftable().isEmpty());
    panel = new ViewedPanel(source, data, data.loss(Transform.WITHIN, data.none()), run);
    ViewFit whole = fit(data.none());
    ViewChecks.ofModel(whole);
    views = new ViewFits(source, data, run);
    ViewColumns centred =
        new ViewColumns(
            data, panel.loss(), data.none(), whole.roles(), whole.columns().means(), null);
    UsableRows used = data.rows();
    double bytes = (double) Double.BYTES * used.usedRows() * (regressors() + series() + 2);
    boolean small = bytes <= MOST_KEPT_SHARE * Runtime.getRuntime().maxMemory();
    rows =
        small
            ? source.keep((tile, inner) -> RootRows.of(centred, tile), run)
            : tile -> RootRows.of(centred, tile);
    long[] positions =
        IntStream.range(0, periods())
            .mapToLong(t -> settings.isPublished() ? t : used.position(t))
            .toArray();
    int lags = settings.vcov() == TestVcov.HAC ? TestVcov.hacLags(periods()) : Vcov.lags(periods());
    covariance = new SlopeCovariance(source, settings.vcov(), positions, lags, used.units(), run);
    requireEnoughUnits();
  }

  /**
   * In the published method, loadings on the means of the breaking regressors always break, and
   * those on the others' means never do.
   */
  private ViewData viewData() {
    Schema schema = source.schema();
    Effects effects = settings.effectsFor(schema.unitCount());
    if (settings.shifting() && !effects.differenced()) {
      throw new PanelException(
          "`shifting` concerns unit effects, and this model has none. Drop it, or use effects ="
              + " \"unit\".");
    }
    Regressors regressors = Regressors.of(schema, effects, settings.breaking(), null);
    regressors = settings.interceptBreaks() ? regressors : regressors.withSteadyIntercept();
    if (regressors.breaking() == 0) {
      throw new PanelException(
          "Nothing may break. Name a regressor in `breaking`, or let the intercept break.");
    }
    ViewRequest request =
        new ViewRequest(Transform.WITHIN, settings.shifting(), false, settings.trend());
    ViewData plain =
        ViewData.of(source, effects, regressors, request, List.of(Transform.WITHIN), run);
    List<double[]> steady = new ArrayList<>();
    List<double[]> shiftable = new ArrayList<>();
    (settings.isPublished() && !settings.shifting() ? steady : shiftable).addAll(plain.shiftable());
    steady.addAll(plain.steady());
    for (Field field : averaged(schema, plain.rows())) {
      boolean breaks =
          !settings.isPublished() || regressors.all().indexOf(field) < regressors.breaking();
      // A mean with a copy for each regime may be centred only if the constant has such copies too.
      boolean centred =
          effects.differenced() && (settings.shifting() || !settings.isPublished() || !breaks);
      (breaks ? shiftable : steady)
          .addAll(CommonSeries.averages(source, plain.rows(), List.of(field), centred, run));
    }
    return new ViewData(
        schema, effects, regressors, List.of(), plain.rows(), plain.rows(), steady, shiftable);
  }

  private List<Field> averaged(Schema schema, UsableRows used) {
    if (settings.hasAverages() && used.units() < 2) {
      throw new PanelException(
          "`averages` are taken across units, and there is only one. Drop it.");
    }
    return settings.averages() == null
        ? schema.regressors()
        : Regressors.named("averages", settings.averages(), schema.regressors());
  }

  private void requireEnoughUnits() {
    boolean ofUnits = settings.vcov() == TestVcov.PESARAN;
    int count = ofUnits ? data.rows().units() : data.rows().clusters();
    if ((ofUnits || settings.vcov() == TestVcov.CLUSTER) && count <= breaking()) {
      throw new PanelException(
          String.format(
              "vcov = \"%s\" needs more %s than breaking coefficients, and there are %s for %s. Use"
                  + " \"hac\" or \"hetero\".",
              settings.vcov(), ofUnits ? "units" : "clusters", count, breaking()));
    }
  }

  ViewFit fit(Partition dates) {
    return fits.computeIfAbsent(
        dates, key -> (shifts ? panel.shiftingAt(dates) : panel).fit(dates));
  }

  /** The F statistic of the breaks from one up to another. */
  double statistic(Partition dates, int from, int to, boolean sequential) {
    double divisor =
        settings.isPublished() ? publishedDivisor(dates, sequential) : residualDf(dates);
    return covariance.statistic(regression(dates, divisor), from, to);
  }

  /** The row-major covariance of the fit's reported coefficients. */
  double[] covarianceAt(Partition dates) {
    return covariance.of(regression(dates, residualDf(dates)), fit(dates).roles().reported());
  }

  DatedRegression regression(Partition dates, double divisor) {
    ViewFit fit = fit(dates);
    double variance = divisor > 0 ? fit.loss() / divisor : Double.NaN;
    return new DatedRegression(
        dates,
        fit.roles(),
        fit.stage(),
        fit.residual(),
        fit.columns().corrections(),
        variance,
        rowsAt(dates));
  }

  /** The rows, with the units' series as they are at these dates. */
  Kept<RootRows> rowsAt(Partition dates) {
    Kept<RootRows> plain = rows;
    if (!shifts || dates.breaks() == 0) {
      return plain;
    }
    ViewLoss loss = panel.loss().withSeries(data.series(dates));
    return tile -> plain.of(tile).withBasis(loss.over(tile).basis());
  }

  /** The residuals at these dates, times the root of their weights, by step and lane. */
  Kept<double[][]> residuals(Partition dates) {
    DatedRegression regression = regression(dates, 1);
    Kept<RootRows> own = regression.rows();
    Roles roles = regression.roles();
    RootRows.Blend[] residual = {regression.blend(regression.residual())};
    return source.keep(
        (tile, inner) -> {
          RootRows some = own.of(tile);
          double[][] values = new double[some.steps()][];
          some.visit(dates, roles, residual, (step, blends) -> values[step] = blends[0].clone());
          return values;
        },
        run);
  }

  /** The degrees of freedom of that covariance. */
  double estimateDf(Partition dates) {
    return switch (settings.vcov()) {
      case CLASSICAL, HETERO, HAC -> residualDf(dates);
      case CLUSTER -> data.rows().clusters() - 1;
      case PESARAN -> data.rows().units() - 1;
      case DRISCOLL_KRAAY -> Vcov.bartlettDf(dates.shortest(), covariance.lags());
    };
  }

  /** The rows less every coefficient and effect. */
  double residualDf(Partition dates) {
    int ofPeriods =
        data.effects().centred() ? Math.max(0, periods() - seriesAt(dates.breaks())) : 0;
    return data.rows().usedRows() - unitEffects(dates) - ofPeriods - roles(dates.breaks()).slopes();
  }

  /** The same with no pass, as if each unit had rows in every regime. It only sets a scale. */
  double usualDf(int breaks) {
    return Math.max(
        1,
        data.rows().usedRows()
            - (double) data.rows().units() * seriesAt(breaks)
            - roles(breaks).slopes());
  }

  /** The number of effects and loadings that the units' rows identify. */
  double unitEffects(Partition dates) {
    return unitEffects.computeIfAbsent(shifts ? dates : data.none(), this::countUnitEffects);
  }

  private double countUnitEffects(Partition dates) {
    ViewLoss loss = panel.loss().withSeries(data.series(dates));
    UnitSource.Terms ranks =
        (tile, sums, inner) -> {
          TileView own = loss.over(tile);
          sums[0] += IntStream.range(0, tile.lanes()).map(own::rank).sum();
        };
    return data.rows().usedRows() - source.sum(1, ranks, run)[0];
  }

  /** xtbreak's, which counts the slopes once for each unit, and the effects not at all. */
  private double publishedDivisor(Partition dates, boolean sequential) {
    UsableRows used = data.rows();
    int slopes = roles(dates.breaks()).slopes();
    if (used.units() == 1) {
      return periods() - (sequential ? slopes : dates.regimes() * breaking());
    }
    boolean balanced = used.usedRows() == (long) used.units() * periods();
    return used.usedRows() - (double) used.units() * (slopes + (balanced ? 0 : 1)) - slopes;
  }

  Roles roles(int breaks) {
    return new Roles(regressors(), breaking(), 0, 0, breaks);
  }

  /** The number of series on which each unit has its own loading, with no break. */
  int series() {
    return seriesAt(0);
  }

  int seriesAt(int breaks) {
    return data.steady().size() + data.shiftable().size() * (shifts ? breaks + 1 : 1);
  }

  /** Whether some of each unit's effects or loadings change at the breaks. */
  boolean shifts() {
    return shifts;
  }

  boolean isUneven() {
    return panel.isUneven();
  }

  /** Each period's total weight where there are period effects; otherwise null. */
  double[] periodWeights() {
    return panel.periodWeights();
  }

  int periods() {
    return data.periods();
  }

  int regressors() {
    return data.regressors().size();
  }

  int breaking() {
    return data.regressors().breaking();
  }

  UnitSource source() {
    return source;
  }

  TestSettings settings() {
    return settings;
  }

  ViewData data() {
    return data;
  }

  ViewFits views() {
    return views;
  }

  Kept<RootRows> rows() {
    return rows;
  }

  SlopeCovariance covariance() {
    return covariance;
  }

  Run run() {
    return run;
  }
}
