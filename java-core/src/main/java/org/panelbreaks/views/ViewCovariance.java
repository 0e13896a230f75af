package org.panelbreaks.views;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.panelbreaks.data.ClusterSet;
import org.panelbreaks.data.Pass;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.Influences;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * The covariance of a view's slopes and jumps, from the clusters', rows' or periods' influences.
 *
 * @param matrix row-major, by combination
 * @param byBundle each one's sums of the clusters' influences in each bundle, to compare fits
 * @param effective each one's number of equal clusters that would tell its variance as well
 */
public record ViewCovariance(double[] matrix, double[][] byBundle, double[] effective) {

  private record Sums(Influences influences, double[][] byBundle, double[][] shares)
      implements Serializable {
    Sums merge(Sums other) {
      influences.combine(other.influences);
      add(byBundle, other.byBundle);
      add(shares, other.shares);
      return this;
    }

    private static void add(double[][] target, double[][] source) {
      for (int k = 0; k < target.length; k++) {
        Lanes.add(target[k], 1, source[k], target[k].length);
      }
    }
  }

  /**
   * The covariance of some combinations of the slopes and jumps, each given by its weights.
   *
   * @param bundles of clusters
   */
  public static ViewCovariance of(
      ViewFit given, Vcov kind, double[][] combinations, SignFlips.Bundles bundles) {
    ViewFit fit = kind == Vcov.JACKKNIFE ? given.withDummiesIfCheap() : given;
    Roles roles = fit.roles();
    double[][] estimators = estimators(fit, combinations);
    double[] periodWeights =
        roles.dummies() > 0 || kind != Vcov.JACKKNIFE ? null : fit.panel().periodWeights();
    Clusters pass =
        new Clusters(
            fit.columns(),
            fit.products(),
            fit.floors(),
            fit.residual(),
            periodWeights,
            combinations,
            estimators,
            kind,
            bundles);
    Sums sums = fit.panel().source().reduce(pass, fit.panel().run());
    double[] matrix =
        switch (kind) {
          case JACKKNIFE, CLUSTER ->
              sums.influences().covariances(kind, fit.columns().loss().rows().clusters())[0];
          case HETERO -> byRow(fit, estimators);
          case DRISCOLL_KRAAY -> byPeriod(fit, estimators);
        };
    double[] effective =
        Arrays.stream(sums.shares()).mapToDouble(own -> own[0] * own[0] / own[1]).toArray();
    return new ViewCovariance(matrix, sums.byBundle(), effective);
  }

  /** For each combination, the weights by column whose product with a residual is its influence. */
  static double[][] estimators(ViewFit fit, double[][] combinations) {
    double[][] estimators = new double[combinations.length][fit.roles().size()];
    for (int j = 0; j < fit.roles().slopes(); j++) {
      double[] own = fit.stage().estimator(j);
      for (int k = 0; k < estimators.length; k++) {
        Lanes.add(estimators[k], combinations[k][j], own, own.length);
      }
    }
    return estimators;
  }

  /** The row-major covariance of some of the combinations. */
  public double[] among(int[] places) {
    double[] part = new double[places.length * places.length];
    Arrays.setAll(
        part,
        e -> matrix[places[e / places.length] * effective.length + places[e % places.length]]);
    return part;
  }

  public double variance(int k) {
    return matrix[k * (effective.length + 1)];
  }

  /** Each cluster's influence, and its share of each variance if errors were of one size. */
  private record Clusters(
      ViewColumns columns,
      double[] products,
      double[] floors,
      double[] residual,
      double[] periodWeights,
      double[][] combinations,
      double[][] estimators,
      Vcov kind,
      SignFlips.Bundles bundles)
      implements Pass<Sums> {

    @Override
    public Sums over(UnitBlock block, Run run) {
      int count = combinations.length;
      Sums sums =
          new Sums(Influences.of(count), new double[count][bundles.count()], new double[count][2]);
      for (ClusterSet set : block.clusterSets()) {
        ClusterProducts own = new ClusterProducts(residual.length, set.lanes());
        int[] bundleOf = new int[set.lanes()];
        for (Tile tile : set.tiles()) {
          run.checkCancelled();
          try (Scratch scratch = Scratch.open(tile)) {
            ViewedTile on = columns.on(tile, scratch);
            // The residual takes the outcome's place, so that a move keeps its digits.
            on = on.with(columns.roles().outcome(), on.combination(residual));
            own.add(on);
            if (periodWeights != null) {
              own.addPeriodSums(on, residual.length, periodWeights);
            }
          }
          int[] byUnit = bundles.of(tile);
          IntStream.range(0, byUnit.length).forEach(i -> bundleOf[tile.clusterLane(i)] = byUnit[i]);
        }
        double[][] shares = Arrays.stream(estimators).map(own::squares).toArray(double[][]::new);
        own.allowForMeans(periodWeights);
        double[][] moves = moves(own, set.lanes(), sums.influences());
        sums.influences().accept(moves, set.lanes());
        for (int k = 0; k < count; k++) {
          sums.shares()[k][0] += Grids.total(shares[k]);
          sums.shares()[k][1] += Lanes.dot(shares[k], shares[k], set.lanes());
          for (int lane = 0; lane < set.lanes(); lane++) {
            sums.byBundle()[k][bundleOf[lane]] += moves[k][lane];
          }
        }
      }
      return sums;
    }

    private double[][] moves(ClusterProducts own, int lanes, Influences influences) {
      Roles roles = columns.roles();
      int size = roles.size();
      double[][] byColumn = new double[size][];
      Arrays.setAll(byColumn, c -> own.between(roles.outcome(), c).clone());
      double[][] weights = estimators;
      double[][] terms = byColumn;
      if (kind == Vcov.JACKKNIFE) {
        for (int c = 0; c < size; c++) {
          double[] row = Arrays.copyOfRange(products, c * size, (c + 1) * size);
          Lanes.shift(byColumn[c], -Lanes.dot(row, residual, size), lanes);
        }
        for (int lane : own.solveWithout(products, roles, floors, new double[][][] {byColumn})) {
          influences.blank(lost(own.without(lane, products, roles, floors)));
        }
        weights = combinations;
        terms =
            IntStream.of(roles.explanatory())
                .skip(roles.dummies())
                .mapToObj(c -> byColumn[c])
                .toArray(double[][]::new);
      }
      double[][] moves = new double[combinations.length][lanes];
      for (int k = 0; k < moves.length; k++) {
        Lanes.addAll(moves[k], weights[k], terms, 0, terms.length, lanes);
      }
      return moves;
    }

    private boolean[] lost(TwoStage rest) {
      boolean[] lost = new boolean[combinations.length];
      for (int k = 0; k < lost.length; k++) {
        lost[k] = !rest.determines(combinations[k], floors);
      }
      return lost;
    }

    @Override
    public Sums merge(Sums left, Sums right) {
      return left.merge(right);
    }
  }

  /** By combination, step and lane: each transformed row's influence. */
  static double[][][] rowInfluences(ViewedTile on, double[] residual, double[][] estimators) {
    double[][] errors = on.combination(residual);
    double[][][] influences = new double[estimators.length][][];
    for (int k = 0; k < influences.length; k++) {
      influences[k] = on.combination(estimators[k]);
      for (int s = 0; s < errors.length; s++) {
        Lanes.multiply(influences[k][s], errors[s], errors[s].length);
      }
    }
    return influences;
  }

  private static double[] byRow(ViewFit fit, double[][] estimators) {
    ViewColumns columns = fit.columns();
    double[] residual = fit.residual();
    UnitSource.OfBlock<Influences> pass =
        (block, inner) -> {
          Influences sums = Influences.of(estimators.length);
          for (Tile tile : block.tiles()) {
            double[][][] rows = rowInfluences(columns.on(tile), residual, estimators);
            for (int s = 0; s < rows[0].length; s++) {
              int step = s;
              sums.accept(
                  Arrays.stream(rows).map(own -> own[step]).toArray(double[][]::new), tile.lanes());
            }
          }
          return sums;
        };
    return fit.panel().source().reduce(pass, Influences::combine, fit.panel().run()).scaled(1)[0];
  }

  /** Bartlett's weights come from squaring moving sums of the periods' influences. */
  private static double[] byPeriod(ViewFit fit, double[][] estimators) {
    ViewColumns columns = fit.columns();
    double[] residual = fit.residual();
    UsableRows rows = columns.loss().rows();
    int periods = rows.periods();
    UnitSource.Terms terms =
        (tile, sums, inner) -> {
          ViewedTile on = columns.on(tile);
          double[][][] own = rowInfluences(on, residual, estimators);
          for (int k = 0; k < own.length; k++) {
            for (int s = 0; s < own[k].length; s++) {
              sums[k * periods + on.loss().period(s)] += Grids.total(own[k][s]);
            }
          }
        };
    double[] sums = fit.panel().source().sum(estimators.length * periods, terms, fit.panel().run());
    int reach = Vcov.lags(rows.periodsWithEquations()) + 1;
    double[][] windows = new double[estimators.length][(periods + 1) * reach];
    for (int t = 0, place = 0; t < periods; t++) {
      place += t == 0 ? 0 : (int) Math.min(reach, rows.position(t) - rows.position(t - 1));
      for (int k = 0; k < windows.length * reach; k++) {
        windows[k / reach][place + k % reach] += sums[k / reach * periods + t];
      }
    }
    Influences influences = Influences.of(estimators.length);
    influences.accept(windows, windows[0].length);
    return influences.scaled(1.0 / reach)[0];
  }
}
