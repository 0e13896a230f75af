package org.panelbreaks.views;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.EffectiveClusters;
import org.panelbreaks.inference.EstimateTables;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.inference.Wald;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.search.DateLoss;
import org.panelbreaks.search.Partition;

/** A view's coefficients at its dates, with their covariance and each break's test. */
public final class ViewEstimates {
  /** Multiplications that the fit by period may take: about a fifth of a second's worth. */
  private static final double MOST_PERIOD_WORK = 1e8;

  /** Fewer runs of periods than this would show nothing beside the regimes. */
  private static final int FEWEST_RUNS = 4;

  private final ViewFits fits;
  private final ViewFit fit;
  private final Vcov kind;
  private final Roles roles;
  private final UsableRows rows;
  private final ViewCovariance covariance;

  /** Of every coefficient, where the covariance was given. */
  private final double givenDf;

  public ViewEstimates(ViewFits fits, ViewFit fit, Vcov kind) {
    this(fits, fit, kind, fits.covariance(fit, kind), Double.NaN);
  }

  /** With a row-major covariance of the {@link Roles#reported} coefficients that is no Vcov. */
  public static ViewEstimates given(ViewFits fits, ViewFit fit, double[] covariance, double df) {
    double[] unknown = DateLoss.blank(fit.roles().reported().length);
    return new ViewEstimates(fits, fit, null, new ViewCovariance(covariance, null, unknown), df);
  }

  private ViewEstimates(
      ViewFits fits, ViewFit fit, Vcov kind, ViewCovariance covariance, double df) {
    this.fits = fits;
    this.fit = fit;
    this.kind = kind;
    roles = fit.roles();
    rows = fit.columns().loss().rows();
    this.covariance = covariance;
    givenDf = df;
  }

  public double jump(int index, int regressor) {
    return fit.slopes()[roles.jump(index, regressor)];
  }

  public double jumpVariance(int index, int regressor) {
    return covariance.variance(roles.jump(index, regressor));
  }

  /** The test of no jump at one break, with its date taken as known. */
  public Wald test(int index) {
    int[] places = IntStream.range(0, roles.breaking()).map(j -> roles.jump(index, j)).toArray();
    double[] jumps = IntStream.of(places).mapToDouble(k -> fit.slopes()[k]).toArray();
    double df =
        IntStream.of(places).mapToDouble(k -> df(k, shorterRegime(index))).min().orElseThrow();
    return Wald.of(
        jumps,
        covariance.among(places),
        Math.max(df, Math.min(places.length, rows.clusters() - 1)));
  }

  private int shorterRegime(int index) {
    return Math.min(fit.dates().length(index), fit.dates().length(index + 1));
  }

  private double df(int place, int periods) {
    if (kind == null) {
      return givenDf;
    }
    return switch (kind) {
      case JACKKNIFE, CLUSTER ->
          EffectiveClusters.df(covariance.effective()[place], rows.clusters());
      case HETERO -> rows.equations() - roles.slopes();
      case DRISCOLL_KRAAY -> Vcov.bartlettDf(periods, Vcov.lags(rows.periodsWithEquations()));
    };
  }

  /** The least effective number of clusters behind any coefficient or jump. */
  public double fewestClusters() {
    double[] effective = covariance.effective().clone();
    // A pinned slope is no estimate, and its influences are rounding error.
    Arrays.stream(fit.data().regressors().pinned()).forEach(j -> effective[j] = rows.clusters());
    return Arrays.stream(effective).min().orElseThrow();
  }

  /** Adds the estimates and the changes, as those of this group. */
  public void addTo(EstimateTables tables, int group) {
    addTo(tables, group, index -> Double.POSITIVE_INFINITY);
  }

  /** The same, where each break passed a test with this share of its evidence to spare. */
  public void addTo(EstimateTables tables, int group, IntToDoubleFunction margins) {
    Partition dates = fit.dates();
    Regressors regressors = fit.data().regressors();
    List<EstimateTables.Slot> slots = new ArrayList<>();
    IntStream.Builder places = IntStream.builder();
    DoubleStream.Builder values = DoubleStream.builder();
    // One more round, over the whole sample, takes the regressors that cannot break.
    for (int regime = 0; regime <= dates.regimes(); regime++) {
      boolean whole = regime == dates.regimes();
      int from = whole ? 0 : dates.start(regime);
      int to = whole ? dates.periods() : dates.end(regime);
      for (int j : regressors.written()) {
        if (whole == j >= roles.breaking()) {
          int place = roles.slope(regime, j);
          slots.add(
              new EstimateTables.Slot(
                  group,
                  whole ? Tables.NONE : regime + 1,
                  rows.panelPeriod(from),
                  rows.panelPeriod(to - 1),
                  regressors.name(j),
                  df(place, to - from),
                  covariance.effective()[place]));
          places.add(place);
          values.add(fit.slope(regime, j));
        }
      }
    }
    tables.addEstimates(
        slots, values.build().toArray(), covariance.among(places.build().toArray()));
    for (int b = 0; b < dates.breaks(); b++) {
      double spare = margins.applyAsDouble(b) * test(b).statistic();
      for (int j : regressors.written()) {
        if (j < roles.breaking()) {
          tables.addChange(
              group,
              rows.panelPeriod(dates.date(b)),
              regressors.name(j),
              jump(b, j),
              jumpVariance(b, j),
              df(roles.jump(b, j), shorterRegime(b)),
              covariance.effective()[roles.jump(b, j)],
              spare);
        }
      }
    }
  }

  /**
   * Adds the fit with a break in every period, under the same loss. Its cost grows with the cube of
   * the periods, so a large panel gets runs of them, whose length is returned.
   */
  public int addByPeriod(Fit.Builder into, int group) {
    int periods = rows.periods();
    int runs =
        Math.max(
            FEWEST_RUNS, (int) (Math.sqrt(MOST_PERIOD_WORK / rows.usedRows()) / roles.perBreak()));
    int length = (periods + runs - 1) / runs;
    ViewFit free = fit.panel().fit(Partition.every(periods, length));
    double[][] weights = free.roles().reported();
    int count = roles.breaking();
    double[][] slopes = new double[free.dates().regimes() * count][];
    Arrays.setAll(slopes, k -> weights[free.roles().slope(k / count, k % count)]);
    boolean cheap = rows.clusters() * Math.pow(free.roles().size(), 3) < MOST_PERIOD_WORK;
    ViewCovariance spread =
        fits.covariance(
            free, cheap && kind != Vcov.CLUSTER ? Vcov.JACKKNIFE : Vcov.CLUSTER, slopes);
    for (int t = 0; t < periods; t++) {
      for (int j : fit.data().regressors().written()) {
        if (j < count) {
          int k = t / length * count + j;
          boolean known = free.stage().determines(slopes[k], free.floors());
          into.add(
              new Tables.PeriodEstimate(
                  group,
                  rows.panelPeriod(t),
                  fit.data().regressors().name(j),
                  known ? free.slope(t / length, j) : Double.NaN,
                  known ? Math.sqrt(spread.variance(k)) : Double.NaN));
        }
      }
    }
    return length;
  }
}
