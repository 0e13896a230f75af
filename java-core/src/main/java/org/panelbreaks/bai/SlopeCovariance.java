package org.panelbreaks.bai;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.panelbreaks.bai.RootRows.Blend;
import org.panelbreaks.data.ClusterSet;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Influences;
import org.panelbreaks.inference.Wald;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.Grids;
import org.panelbreaks.views.Roles;

/**
 * The covariance of a regression's slopes and jumps, and the F statistic of its jumps.
 *
 * @param positions of the model's periods, from which lags count
 * @param lags of the two covariances that have any
 */
record SlopeCovariance(
    UnitSource source, TestVcov kind, long[] positions, int lags, int units, Run run) {

  SlopeCovariance as(TestVcov other, Run within) {
    return new SlopeCovariance(source, other, positions, lags, units, within);
  }

  /**
   * The Wald statistic of no jump at the breaks from one up to another, over its restrictions. NaN
   * where a jump is not identified, or their covariance is singular.
   */
  double statistic(DatedRegression regression, int from, int to) {
    Roles roles = regression.roles();
    int first = roles.jump(from, 0);
    int end = roles.jump(to, 0);
    if (!regression.stage().identifiesFrom(0)) {
      return Double.NaN;
    }
    double[] covariance = of(regression, singles(IntStream.range(first, end), roles));
    Wald test =
        Wald.of(
            Arrays.copyOfRange(regression.slopes(), first, end),
            covariance,
            Double.POSITIVE_INFINITY);
    return test.rank() < end - first ? Double.NaN : test.statistic() / (end - first);
  }

  private static double[][] singles(IntStream slopes, Roles roles) {
    return slopes
        .mapToObj(
            j -> {
              double[] single = new double[roles.slopes()];
              single[j] = 1;
              return single;
            })
        .toArray(double[][]::new);
  }

  /** The row-major covariance of some combinations of the slopes and jumps. */
  double[] of(DatedRegression regression, double[][] combinations) {
    if (kind == TestVcov.CLASSICAL) {
      return classical(regression, combinations);
    }
    double[] residual =
        kind == TestVcov.PESARAN ? atMeanOfUnits(regression) : regression.residual();
    RowInfluences rows = RowInfluences.of(regression, combinations, residual);
    if (kind == TestVcov.DRISCOLL_KRAAY) {
      return byPeriod(rows);
    }
    int reach = kind == TestVcov.HAC ? lags : 0;
    long[] at = positions;
    boolean byUnit = kind == TestVcov.PESARAN;
    UnitSource.OfBlock<Influences> pass =
        byUnit || kind == TestVcov.CLUSTER
            ? (block, inner) -> byCluster(block, rows, byUnit)
            : (block, inner) -> byRow(block, rows, at, reach);
    Influences sums = source.reduce(pass, Influences::combine, run);
    return sums.scaled(byUnit ? units / (units - 1.0) : 1.0 / (reach + 1))[0];
  }

  private static double[] classical(DatedRegression regression, double[][] combinations) {
    int count = combinations.length;
    double[] covariance = new double[count * count];
    for (int a = 0; a < count; a++) {
      double[] inverse = regression.stage().slopes(regression.estimator(combinations[a]));
      for (int b = 0; b < count; b++) {
        covariance[a * count + b] =
            regression.variance() * Lanes.dot(inverse, combinations[b], inverse.length);
      }
    }
    return covariance;
  }

  /** The blends that make each combination's estimator, and then the residual's. */
  private record RowInfluences(Kept<RootRows> rows, Partition dates, Roles roles, Blend[] blends)
      implements Serializable {
    static RowInfluences of(
        DatedRegression regression, double[][] combinations, double[] residual) {
      Blend[] blends = new Blend[combinations.length + 1];
      Arrays.setAll(
          blends,
          k ->
              regression.blend(
                  k < combinations.length ? regression.estimator(combinations[k]) : residual));
      return new RowInfluences(regression.rows(), regression.dates(), regression.roles(), blends);
    }

    int count() {
      return blends.length - 1;
    }

    /** Visits each period's influences, by combination and lane. */
    void visit(Tile tile, RootRows.StepVisitor byPeriod) {
      RootRows own = rows.of(tile);
      own.visit(
          dates,
          roles,
          blends,
          (step, values) -> {
            for (int k = 0; k < count(); k++) {
              Lanes.multiply(values[k], values[count()], tile.lanes());
            }
            byPeriod.visit(own.periods()[step], values);
          });
    }
  }

  private static Influences byRow(UnitBlock block, RowInfluences rows, long[] positions, int lags) {
    Influences sums = Influences.of(rows.count());
    for (Tile tile : block.tiles()) {
      BartlettSums moving = new BartlettSums(sums, rows.count(), tile.lanes(), lags);
      rows.visit(tile, (period, values) -> moving.add(positions[period], values));
      moving.finish();
    }
    return sums;
  }

  private static Influences byCluster(UnitBlock block, RowInfluences rows, boolean byUnit) {
    Influences sums = Influences.of(rows.count());
    for (ClusterSet set : block.clusterSets()) {
      double[][] clusters = new double[rows.count()][set.lanes()];
      for (Tile tile : set.tiles()) {
        double[][] units = new double[rows.count()][tile.lanes()];
        rows.visit(
            tile,
            (period, values) -> {
              for (int k = 0; k < units.length; k++) {
                Lanes.add(units[k], 1, values[k], tile.lanes());
              }
            });
        sums.accept(units, byUnit ? tile.lanes() : 0);
        for (int k = 0; k < units.length; k++) {
          for (int lane = 0; lane < tile.lanes(); lane++) {
            clusters[k][tile.clusterLane(lane)] += units[k][lane];
          }
        }
      }
      sums.accept(clusters, byUnit ? 0 : set.lanes());
    }
    return sums;
  }

  private double[] byPeriod(RowInfluences rows) {
    int count = rows.count();
    UnitSource.Terms terms =
        (tile, into, inner) ->
            rows.visit(
                tile,
                (period, values) -> {
                  for (int k = 0; k < count; k++) {
                    into[period * count + k] += Grids.total(values[k]);
                  }
                });
    double[] totals = source.sum(count * positions.length, terms, run);
    Influences sums = Influences.of(count);
    BartlettSums moving = new BartlettSums(sums, count, 1, lags);
    double[][] influences = new double[count][1];
    for (int t = 0; t < positions.length; t++) {
      for (int k = 0; k < count; k++) {
        influences[k][0] = totals[t * count + k];
      }
      moving.add(positions[t], influences);
    }
    moving.finish();
    return sums.scaled(1.0 / (lags + 1))[0];
  }

  /**
   * The residual at the mean of the units' own slopes, over the units that have them all. A unit's
   * score there is its curvature times its slopes' distance from that mean.
   */
  private double[] atMeanOfUnits(DatedRegression regression) {
    Roles roles = regression.roles();
    IntStream breaking =
        IntStream.range(0, roles.slopes())
            .filter(j -> j < roles.breaking() || j >= roles.regressors());
    RowInfluences columns =
        RowInfluences.of(regression, singles(breaking, roles), regression.residual());
    int count = columns.count();
    double[] sums =
        source.sum(count + 1, (tile, into, inner) -> addUnitSlopes(columns, tile, into), run);
    double[] residual = regression.residual().clone();
    for (int k = 0; k < count; k++) {
      Lanes.add(residual, -sums[k] / sums[count], columns.blends()[k].weights(), residual.length);
    }
    return residual;
  }

  /** Adds each unit's slopes of the residual on the other blends, and counts the units. */
  private static void addUnitSlopes(RowInfluences columns, Tile tile, double[] sums) {
    int count = columns.count();
    double[][] products =
        columns
            .rows()
            .of(tile)
            .products(columns.dates(), columns.roles(), columns.blends(), null, tile.lanes())[0];
    double[] own = new double[products.length];
    for (int lane = 0; lane < tile.lanes(); lane++) {
      for (int e = 0; e < own.length; e++) {
        own[e] = products[e][lane];
      }
      Cholesky root = new Cholesky(own, count);
      if (root.rank() == count) {
        Lanes.add(sums, 1, root.solve(Arrays.copyOfRange(own, count * count, own.length)), count);
        sums[count]++;
      }
    }
  }
}
