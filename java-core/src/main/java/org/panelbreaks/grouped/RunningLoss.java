package org.panelbreaks.grouped;

import java.util.Arrays;
import org.panelbreaks.data.Tile;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * The least sum of squares of a regime as it grows period by period, with its groups held fixed and
 * its slopes and effects refitted. One pass gives every length.
 */
final class RunningLoss {
  private final CrossProducts levels;
  private final boolean unitEffects;
  private final Run run;

  RunningLoss(CrossProducts levels, boolean unitEffects, Run run) {
    this.levels = levels;
    this.unitEffects = unitEffects;
    this.run = run;
  }

  /**
   * The loss of a break at each date strictly between two periods; NaN at every other period.
   *
   * @param before each of the panel's units' group before the break, or -1
   * @param after the same after it
   */
  double[] profile(int[] before, int[] after, int from, int to, int minLength) {
    double[] earlier = growing(filled(before, after), from, to, 1);
    double[] later = growing(filled(after, before), from, to, -1);
    double[] losses = new double[levels.periods()];
    Arrays.fill(losses, Double.NaN);
    for (int date = from + minLength; date <= to - minLength; date++) {
      losses[date] = earlier[date - from - 1] + later[to - date - 1];
    }
    return losses;
  }

  /** The loss of a run of periods with no break. */
  double whole(int[] groups, int from, int to) {
    return growing(filled(groups, groups), from, to, 1)[to - from - 1];
  }

  /** Every date must price the same rows, so a unit with no group joins the one most like it. */
  private static int[] filled(int[] own, int[] other) {
    if (Indices.count(own.length, unit -> own[unit] < 0) == 0) {
      return own;
    }
    int groups = Math.max(Memberships.groupCount(own), 1);
    int[][] overlap = new int[Memberships.groupCount(other) + 1][groups];
    for (int unit = 0; unit < own.length; unit++) {
      if (own[unit] >= 0) {
        overlap[other[unit] + 1][own[unit]]++;
      }
    }
    int[] filled = own.clone();
    for (int unit = 0; unit < own.length; unit++) {
      for (int g = 0; own[unit] < 0 && g < groups; g++) {
        int[] counts = overlap[other[unit] + 1];
        filled[unit] = g == 0 || counts[g] > counts[filled[unit]] ? g : filled[unit];
      }
    }
    return filled;
  }

  /** The loss over the first 1, 2, ... periods from one end of the run. */
  private double[] growing(int[] groups, int from, int to, int step) {
    Equations equations = levels.equations();
    int[] all = ListedUnits.unitsOf(levels.sample());
    int size = equations.regressors().size() + 1;
    double[] losses = new double[to - from];
    int[] members = Indices.map(all, unit -> groups[unit]);
    for (int g = 0, count = Memberships.groupCount(members); g < count; g++) {
      int[] units = Memberships.unitsOf(members, g, all);
      if (units.length == 0) {
        continue;
      }
      CrossProducts sums =
          CrossProducts.of(equations, ListedUnits.setOf(levels.sample().source(), units, run), run);
      double[] gains =
          unitEffects ? withinGains(sums, step > 0 ? from : to - 1, losses.length, step) : null;
      double[] total = new double[size * size];
      for (int length = 0; length < losses.length; length++) {
        int t = step > 0 ? from + length : to - 1 - length;
        double[] gain =
            unitEffects
                ? Arrays.copyOfRange(gains, length * total.length, (length + 1) * total.length)
                : sums.square(
                    sums.products(t, t + 1), equations.breaking(), equations.outcome() + 1);
        Lanes.add(total, 1, gain, total.length);
        double root = new Cholesky(total, size).lower(size - 1, size - 1);
        losses[length] += root * root;
      }
    }
    return losses;
  }

  /** What each further period adds to the products of deviations from the units' means. */
  private double[] withinGains(CrossProducts sums, int start, int count, int step) {
    Equations equations = sums.equations();
    int size = equations.regressors().size() + 1;
    int width = Math.min(Tile.WIDTH, sums.sample().size());
    int[] units = ListedUnits.unitsOf(sums.sample());
    return run.sum(
        units.length,
        width,
        count * size * size,
        (first, lanes, gains) -> {
          ListedUnits block = new ListedUnits(sums, width);
          block.select(units, first, lanes);
          double[][] columns =
              Arrays.copyOfRange(block.columns(), equations.breaking(), equations.outcome() + 1);
          double[][] means = new double[size][lanes];
          double[] rows = new double[lanes];
          for (int length = 0; length < count; length++) {
            int t = start + step * length;
            if (block.load(t) > 0) {

              innovate(columns, means, rows, block.roots());
              Lanes.addProducts(gains, length * size * size, columns, lanes);
            }
          }
        });
  }

  /** Welford's update: turns each row into its scaled deviation from the unit's earlier mean. */
  private static void innovate(
      double[][] columns, double[][] means, double[] rows, double[] present) {
    for (int lane = 0; lane < rows.length; lane++) {
      if (present[lane] > 0) {
        double share = 1 / ++rows[lane];
        double scale = Math.sqrt(1 - share);
        for (int c = 0; c < columns.length; c++) {
          double deviation = columns[c][lane] - means[c][lane];
          means[c][lane] += share * deviation;
          columns[c][lane] = scale * deviation;
        }
      }
    }
  }
}
