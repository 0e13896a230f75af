package org.panelbreaks.grouped;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.panelbreaks.clustering.Descent;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.views.TileView;
import org.panelbreaks.views.ViewLoss;

/**
 * The likelihood of units that fall into groups at random, have AR(1) errors, and have variances of
 * their own, which are integrated out. With q a unit's loss u'Mu in a group, and r the rank of M,
 *
 * <pre>
 * L = ln share + ln pdet(M) / 2 + 2 ln c - (r + 4) / 2 ln(q + c)
 * </pre>
 *
 * @param prior c: four times the median unit's variance in its best group
 */
record Mixture(GroupLines lines, double[] logShares, double prior) implements Serializable {
  /** The median variance counts as this many periods of a unit's own, as in the efficient view. */
  private static final double PRIOR_PERIODS = 4;

  /** Keeps the logarithm finite for a group that a sample has missed. */
  private static final double LEAST_SIZE = 0.5;

  /** A tile's losses by group and lane, and each lane's rank and log determinant. */
  record Prices(double[][] losses, int[] ranks, double[] determinants) implements Serializable {
    static Prices of(TileView tile, GroupLines lines) {
      double[][][] residuals = lines.residuals(tile);
      double[][] losses = new double[residuals.length][tile.lanes()];
      for (int g = 0; g < losses.length; g++) {
        for (double[] step : tile.transformed(residuals[g])) {
          Lanes.addProduct(losses[g], step, step, step.length);
        }
      }
      double[] determinants = tile.logDeterminants();

      int[] ranks = IntStream.range(0, tile.lanes()).map(tile::rank).toArray();
      return new Prices(losses, ranks, determinants);
    }

    double least(int lane) {
      double least = losses[0][lane];
      for (double[] group : losses) {
        least = Math.min(least, group[lane]);
      }
      return least;
    }
  }

  /** Prices every unit in every group. The units' estimated weights play no part. */
  static Kept<Prices> prices(UnitSource source, ViewLoss loss, GroupLines lines, Run run) {
    ViewLoss plain = loss.withUnitWeights(null);
    return source.keep((tile, inner) -> Prices.of(plain.over(tile), lines), run);
  }

  static Mixture of(HeldView held, GroupLines lines, Kept<Prices> prices, UnitGroups members) {
    double rounding = held.rounding();
    double[] variances =
        held
            .source()
            .collect((tile, inner) -> variances(prices.of(tile), members.of(tile)), held.run())
            .stream()
            .flatMapToDouble(Arrays::stream)
            .filter(variance -> variance > rounding)
            .sorted()
            .toArray();
    int count = variances.length;
    double median = count == 0 ? rounding : (variances[(count - 1) / 2] + variances[count / 2]) / 2;
    double[] logShares = new double[members.count()];
    Arrays.setAll(
        logShares, g -> StrictMath.log(Math.max(LEAST_SIZE, members.size(g)) / members.units()));
    return new Mixture(lines, logShares, PRIOR_PERIODS * median);
  }

  private static double[] variances(Prices prices, int[] groups) {
    return IntStream.range(0, groups.length)
        .filter(lane -> groups[lane] >= 0 && prices.ranks()[lane] > 0)
        .mapToDouble(lane -> prices.least(lane) / prices.ranks()[lane])
        .toArray();
  }

  /** By group and lane, how far L falls short of the lane's largest; then that largest. */
  private double[][] shortfalls(Prices prices) {
    int groups = logShares.length;
    double[][] logs = new double[groups + 1][prices.ranks().length];
    double constant = PRIOR_PERIODS / 2 * StrictMath.log(prior);
    for (int lane = 0; lane < logs[0].length; lane++) {
      double power = (prices.ranks()[lane] + PRIOR_PERIODS) / 2;
      double most = Double.NEGATIVE_INFINITY;
      for (int g = 0; g < groups; g++) {
        logs[g][lane] = logShares[g] - power * StrictMath.log(prices.losses()[g][lane] + prior);
        most = Math.max(most, logs[g][lane]);
      }
      for (int g = 0; g < groups; g++) {
        logs[g][lane] = most - logs[g][lane];
      }
      logs[groups][lane] = most + constant + prices.determinants()[lane] / 2;
    }
    return logs;
  }

  /** The sum of exp L over the groups, relative to the largest term. */
  private double odds(double[][] shortfalls, int lane) {
    double sum = 0;
    for (int g = 0; g < logShares.length; g++) {
      sum += StrictMath.exp(-shortfalls[g][lane]);
    }
    return sum;
  }

  /**
   * The criterion, which is NaN for a fit with no equation to spare, and then the units' losses in
   * their groups.
   */
  double[] criterionAndLoss(UnitSource source, Kept<Prices> prices, UnitGroups members, Run run) {
    double[] sums =
        source.sum(
            3,
            (tile, into, inner) -> {
              Prices own = prices.of(tile);
              double[][] logs = shortfalls(own);
              int[] groups = members.of(tile);
              for (int lane = 0; lane < groups.length; lane++) {
                if (groups[lane] >= 0 && own.ranks()[lane] > 0) {
                  into[0] += logs[logShares.length][lane] + StrictMath.log(odds(logs, lane));
                  into[1] += own.ranks()[lane];
                  into[2] += own.losses()[groups[lane]][lane];
                }
              }
            },
            run);
    double penalty = (lines.coefficients() + logShares.length - 1) * StrictMath.log(sums[1]);
    return new double[] {
      lines.coefficients() < sums[1] ? penalty - 2 * sums[0] : Double.NaN, sums[2]
    };
  }

  /** Each of these units' likeliest group, where none may have under {@code smallest}. */
  UnitGroups likeliest(
      UnitSource source, Kept<Prices> prices, UnitGroups units, int smallest, Run run) {
    int groups = logShares.length;
    Kept<double[][]> costs =
        source.keep((tile, inner) -> Arrays.copyOf(shortfalls(prices.of(tile)), groups), run);
    return Descent.cheapest(source, costs, units, groups, smallest, run);
  }

  /** Each unit's posterior weight on its own group. */
  Kept<double[]> probabilities(Kept<Prices> prices, UnitGroups members) {
    return tile -> {
      double[][] logs = shortfalls(prices.of(tile));
      int[] own = members.of(tile);
      double[] weights = new double[own.length];
      Arrays.setAll(
          weights,
          lane ->
              own[lane] < 0
                  ? Double.NaN
                  : StrictMath.exp(-logs[own[lane]][lane]) / odds(logs, lane));
      return weights;
    };
  }
}
