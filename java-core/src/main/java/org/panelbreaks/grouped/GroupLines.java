package org.panelbreaks.grouped;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.TileView;
import org.panelbreaks.views.ViewData;
import org.panelbreaks.views.ViewFit;
import org.panelbreaks.views.ViewLoss;
import org.panelbreaks.views.ViewedPanel;

/**
 * Every group's least-squares slopes and period effects in a view.
 *
 * @param slopes by group, regressor and the model's period
 * @param effects by group and the model's period
 * @param coefficients how many of both were estimated
 */
record GroupLines(
    List<Field> regressors,
    Field outcome,
    double[][][] slopes,
    double[][] effects,
    int coefficients)
    implements Serializable {

  /** A regressor in a run of the panel's periods and one group, or with -1 in all groups. */
  private record Piece(int group, int regressor, int from, int to) implements Serializable {}

  /** A regressor's values outside a piece. With no groups, the piece holds every unit. */
  private record Outside(Field x, Piece piece, Kept<int[]> groups) implements Field.Offset {
    private boolean spans(Tile tile, int slot) {
      return tile.period(slot) >= piece.from() && tile.period(slot) < piece.to();
    }

    @Override
    public double at(Tile tile, int slot, int lane) {
      return spans(tile, slot) && (groups == null || groups.of(tile)[lane] == piece.group())
          ? 0
          : tile.get(x, slot, lane);
    }

    @Override
    public void takeOff(Tile tile, int slot, double[] values) {
      if (!spans(tile, slot)) {
        Lanes.scale(values, 0, values.length);
      } else if (groups != null) {
        int[] own = groups.of(tile);
        int group = piece.group();
        for (int lane = 0; lane < values.length; lane++) {
          values[lane] *= 1 - Math.abs(Integer.signum(own[lane] - group));
        }
      }
    }
  }

  /** Groups that have the same period effects, with the places of their pieces among all. */
  private record Pool(int[] groups, int[] places, ViewFit fit) {}

  /**
   * Fits the groups together, since they may share slopes or period effects.
   *
   * @param dates each group's, in the panel's periods
   * @param oneSet whether all groups have the same period effects
   */
  static GroupLines fit(
      HeldView held, ViewLoss loss, UnitGroups members, List<Partition> dates, boolean oneSet) {
    List<Piece> pieces = pieces(held.data().regressors(), dates);
    Kept<int[]> groups = held.source().keep((tile, inner) -> members.of(tile), held.run());
    int size = pieces.size();
    double[] square = new double[size * size];
    double[] target = new double[size];
    double[] floors = new double[size];
    List<Pool> pools = new ArrayList<>();
    for (int g = 0; g < (oneSet ? 1 : members.count()); g++) {
      int[] own = oneSet ? Indices.where(members.count(), any -> true) : new int[] {g};
      Pool pool = pool(held, loss, groups, own, pieces);
      int[] places = pool.places();
      for (int a = 0; a < places.length; a++) {
        double[] products = pool.fit().productsOf(a);
        for (int b = 0; b < places.length; b++) {
          square[places[a] * size + places[b]] += products[b];
        }
        target[places[a]] += products[places.length];
        floors[places[a]] += pool.fit().floors()[a];
      }
      pools.add(pool);
    }
    Cholesky root = Cholesky.above(square, size, floors);
    return of(held.data(), pieces, pools, root.solve(target), root.rank(), dates.size());
  }

  private static List<Piece> pieces(Regressors regressors, List<Partition> dates) {
    List<Piece> pieces = new ArrayList<>();
    int periods = dates.get(0).periods();
    for (int j = 0; j < regressors.size(); j++) {
      for (int g = 0; g < (j < regressors.own() ? dates.size() : 1); g++) {
        Partition own = j < regressors.breaking() ? dates.get(g) : Partition.of(periods);
        for (int r = 0; r < own.regimes(); r++) {
          pieces.add(new Piece(j < regressors.own() ? g : -1, j, own.start(r), own.end(r)));
        }
      }
    }
    return pieces;
  }

  /** The number of slopes at these dates. */
  static int slopeCount(Regressors regressors, List<Partition> dates) {
    return pieces(regressors, dates).size();
  }

  /** Units outside the pool get no weight. */
  private static Pool pool(
      HeldView held, ViewLoss loss, Kept<int[]> groups, int[] own, List<Piece> pieces) {
    IntPredicate inPool = group -> Arrays.binarySearch(own, group) >= 0;
    int[] places =
        Indices.where(
            pieces.size(), k -> pieces.get(k).group() < 0 || inPool.test(pieces.get(k).group()));
    int periods = held.data().schema().periodCount();
    List<Field> fields = new ArrayList<>();
    for (int place : places) {
      Piece piece = pieces.get(place);
      Field x = held.data().regressors().all().get(piece.regressor());
      boolean anyUnit = own.length == 1 || piece.group() < 0;
      fields.add(
          anyUnit && piece.to() - piece.from() == periods
              ? x
              : x.less(new Outside(x, piece, anyUnit ? null : groups)));
    }
    Kept<double[]> given = loss.unitWeights();
    Kept<double[]> weights =
        tile -> {
          int[] ofLanes = groups.of(tile);
          double[] all = given == null ? null : given.of(tile);
          double[] masked = new double[ofLanes.length];
          Arrays.setAll(
              masked, i -> Arrays.binarySearch(own, ofLanes[i]) < 0 ? 0 : all == null ? 1 : all[i]);
          return masked;
        };
    int[] written = Indices.where(places.length, any -> true);
    ViewData data = held.leastSquares(new Regressors(fields, 0, places.length, written, -1));
    ViewedPanel panel =
        new ViewedPanel(held.source(), data, loss.withUnitWeights(weights), held.run());
    return new Pool(own, places, panel.fit(data.none()));
  }

  private static GroupLines of(
      ViewData data, List<Piece> pieces, List<Pool> pools, double[] solved, int rank, int groups) {
    int periods = data.periods();
    double[][][] slopes = new double[groups][data.regressors().size()][periods];
    double[][] effects = new double[groups][];
    int coefficients = rank;
    for (Pool pool : pools) {
      double[] residual = new double[pool.places().length + 1];
      Arrays.setAll(residual, a -> a < pool.places().length ? -solved[pool.places()[a]] : 1);
      double[] common = pool.fit().columns().periodEffects(residual);
      double[] weights = pool.fit().panel().periodWeights();
      int seen = weights == null ? 0 : Indices.count(periods, t -> weights[t] > 0);
      coefficients += Math.max(0, seen - data.series(data.none()).size());
      for (int g : pool.groups()) {
        effects[g] = common;
        for (int place : pool.places()) {
          Piece piece = pieces.get(place);
          for (int t = 0; (piece.group() < 0 || piece.group() == g) && t < periods; t++) {
            int period = data.rows().panelPeriod(t);
            slopes[g][piece.regressor()][t] +=
                period >= piece.from() && period < piece.to() ? solved[place] : 0;
          }
        }
      }
    }
    return new GroupLines(
        data.regressors().all(), data.schema().outcome(), slopes, effects, coefficients);
  }

  /** The residuals in levels under each group's coefficients, by group, step and lane. */
  double[][][] residuals(TileView tile) {
    double[][][] residuals = new double[slopes.length][][];
    double[][] y = tile.read(outcome);
    for (int g = 0; g < residuals.length; g++) {
      double[][] common = tile.spread(effects[g]);
      residuals[g] = tile.blank();
      for (int s = 0; s < y.length; s++) {
        Lanes.combine(residuals[g][s], 1, y[s], -1, common[s], tile.lanes());
      }
    }
    for (int j = 0; j < regressors.size(); j++) {
      double[][] x = tile.read(regressors.get(j));
      for (int g = 0; g < residuals.length; g++) {
        for (int s = 0; s < x.length; s++) {
          Lanes.add(residuals[g][s], -slopes[g][j][tile.period(s)], x[s], tile.lanes());
        }
      }
    }
    return residuals;
  }

  /** Keeps each unit's residuals in its own group; zeros where it has none. */
  Kept<double[][]> ownResiduals(HeldView held, ViewLoss loss, UnitGroups members) {
    return held.source()
        .keep(
            (tile, inner) -> {
              TileView view = loss.over(tile);
              double[][][] all = residuals(view);
              double[][] own = view.blank();
              int[] groups = members.of(tile);
              for (int s = 0; s < own.length; s++) {
                for (int lane = 0; lane < groups.length; lane++) {
                  own[s][lane] = groups[lane] < 0 ? 0 : all[groups[lane]][s][lane];
                }
              }
              return own;
            },
            held.run());
  }
}
