package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.panelbreaks.data.Kept;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.search.Partition;

/**
 * The mean breaking slopes in each period, which no unit can give alone. The period's residuals are
 * regressed across units on the breaking regressors, net of each unit's other columns, and the
 * result is added to the regime's mean. Its variance is by cluster, plus that of the mean.
 *
 * <p>The outcome's average is left out of those columns. It moves with a period's mean slope, and
 * would soak up the deviation.
 */
final class PeriodSlopes implements Serializable {
  private static final long serialVersionUID = 1;

  private final UnitRegression regression;
  private final Kept<UnitFit[]> fits;
  private final Averages averages;
  private final int size;

  // A period's sums: the curvature, the scores' products, the scores and the count of clusters.
  private final int products;
  private final int scores;
  private final int clusters;
  private final int stride;

  /** One period's slope of one breaking regressor. */
  record Point(int period, int regressor, double estimate, double stdError) {}

  private PeriodSlopes(UnitRegression regression, Kept<UnitFit[]> fits, Averages averages) {
    this.averages = averages;
    this.regression = regression;
    this.fits = fits;
    size = regression.plan().slopes().breaking().length;
    products = size * size;
    scores = 2 * products;
    clusters = scores + size;
    stride = clusters + 1;
  }

  /** A slope that a period's clusters are too few or too alike to give is left out. */
  static List<Point> of(CceSample sample, UnitFits units, MeanGroup mean) {
    PeriodSlopes layout =
        new PeriodSlopes(units.regression(), units.kept(), sample.reader().averages());
    double[] sums = sample.sum(layout::sums);
    List<Point> points = new ArrayList<>();
    for (int t = 0; t < sample.periodCount(); t++) {
      double[] own = Arrays.copyOfRange(sums, t * layout.stride, (t + 1) * layout.stride);
      points.addAll(layout.solve(t, own, mean));
    }
    return points;
  }

  private double[] sums(Iterable<UnitSeries> units) {
    Part part = new Part();
    CceSample.byCluster(units, part::add, part::closeCluster);
    return part.sums;
  }

  /** A unit's other columns, and by row the share of a period's deviation that it leaves. */
  private record Others(Basis basis, double[] left) {}

  /** The sums over a run of clusters. */
  private final class Part {
    private final int periods = regression.regimes().periods();
    private final double[] sums = new double[periods * stride];
    private final double[][] ofCluster = new double[periods][size];
    private final BitSet touched = new BitSet();

    /** Those of every unit with all periods, no weights and no fixed slope. */
    private Others shared;

    void add(UnitSeries whole) {
      UnitSeries unit = regression.withoutShortRegimes(whole);
      SlopeLayout slopes = regression.plan().slopes();
      Basis instruments =
          unit.z().length > 0
              ? regression.instruments(unit.withoutControl(averages.ofOutcome()))
              : null;
      boolean shares = unit.controls() == averages.columns() && slopes.fixed().length == 0;
      Others others = shares && shared != null ? shared : others(unit, instruments);
      shared = shares ? others : shared;
      double[][] x = new double[size][];
      for (int a = 0; a < size; a++) {
        x[a] =
            others.basis().residual(fitted(unit.x()[slopes.breaking()[a]], instruments)).values();
      }
      addRows(unit.time(), x, others.basis().residual(lessSlopes(unit)).values(), others.left());
    }

    private void addRows(int[] time, double[][] x, double[] residuals, double[] left) {
      for (int row = 0; row < time.length; row++) {
        int t = time[row];
        touched.set(t);
        for (int a = 0; a < size; a++) {
          ofCluster[t][a] += x[a][row] * residuals[row];
          for (int b = 0; b < size; b++) {
            sums[t * stride + a * size + b] += left[row] * x[a][row] * x[b][row];
          }
        }
      }
    }

    void closeCluster() {
      for (int t = touched.nextSetBit(0); t >= 0; t = touched.nextSetBit(t + 1)) {
        addCluster(ofCluster[t], sums, t * stride);
        Arrays.fill(ofCluster[t], 0);
      }
      touched.clear();
    }
  }

  private Others others(UnitSeries unit, Basis instruments) {
    Basis basis = new Basis();
    regression.controls(unit.withoutControl(averages.ofOutcome())).forEach(basis::add);
    for (int j : regression.plan().slopes().fixed()) {
      basis.add(fitted(unit.x()[j], instruments));
    }
    // The unit's other columns and its own slopes have taken up the rest of a period's deviation.
    double[] left = basis.freedom(unit.rows());
    double ofSlopes = size * regression.regimes().regimes() / (double) unit.rows();
    Lanes.scale(left, Math.max(0, 1 - ofSlopes), left.length);
    return new Others(basis, left);
  }

  private static WorkColumn fitted(double[] regressor, Basis instruments) {
    WorkColumn column = WorkColumn.copyOf(regressor);
    return instruments == null ? column : instruments.projection(column);
  }

  /** The outcome less what the unit's own slopes explain. */
  private WorkColumn lessSlopes(UnitSeries unit) {
    double[] solution = fits.of(unit.tile())[unit.lane()].solution();
    SlopeLayout slopes = regression.plan().slopes();
    Partition regimes = regression.regimes();
    int first = solution.length - slopes.coefficients(regimes);
    WorkColumn rest = WorkColumn.copyOf(unit.y());
    for (int r = 0; r < regimes.regimes(); r++) {
      for (int j = 0; j < slopes.regressors(); j++) {
        rest.addMultiple(
            -solution[first + slopes.coefficient(regimes, r, j)],
            unit.during(unit.x()[j], regimes, r));
      }
    }
    return rest;
  }

  private void addCluster(double[] score, double[] sums, int at) {
    sums[at + clusters]++;
    for (int a = 0; a < size; a++) {
      sums[at + scores + a] += score[a];
      for (int b = 0; b < size; b++) {
        sums[at + products + a * size + b] += score[a] * score[b];
      }
    }
  }

  private List<Point> solve(int t, double[] sums, MeanGroup mean) {
    Cholesky curvature = new Cholesky(sums, size);
    double count = sums[clusters];
    int active = Indices.count(size, a -> sums[a * (size + 1)] > 0);
    if (count <= active || curvature.rank() < active) {
      return List.of();
    }
    double[] moves = curvature.solve(Arrays.copyOfRange(sums, scores, clusters));
    double[] inverse = curvature.inverse();
    List<Point> points = new ArrayList<>();
    for (int a = 0; a < size; a++) {
      double spread = -moves[a] * moves[a] / count;
      for (int e = 0; e < products; e++) {
        spread += inverse[a * size + e / size] * sums[products + e] * inverse[a * size + e % size];
      }
      int c = regression.regimes().regimeOf(t) * size + a;
      double variance = Math.max(0, spread) * count / (count - active) + mean.covariance()[c][c];
      if (curvature.keeps(a) && mean.count(c) > 0) {
        int regressor = regression.plan().slopes().breaking()[a];
        points.add(new Point(t, regressor, mean.estimate(c) + moves[a], Math.sqrt(variance)));
      }
    }
    return points;
  }
}
