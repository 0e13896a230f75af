package org.panelbreaks.grouped;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.UnitSet;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.DateLoss;

/**
 * The least sum of squares of a regime as it grows period by period, with its groups held fixed and
 * its slopes and effects refitted. One pass gives every length.
 *
 * @param levels the sums in levels, over the units to be priced
 */
record RunningLoss(CrossProducts levels, boolean unitEffects, int minLength, Run run) {
  /** The loss of the break between two regimes at each date that it may take; otherwise NaN. */
  double[] profile(Regime before, Regime after) {
    EquationRun span = EquationRun.of(levels, before.from(), after.to(), false);
    Centred first = centred(span, before.members(), after.members());
    Centred second = centred(span, after.members(), before.members());
    return byDate(span, growing(first, true), growing(second, false));
  }

  /** The same for a break within one regime, less the regime's loss without it. */
  double[] changes(Regime regime) {
    EquationRun span = EquationRun.of(levels, regime.from(), regime.to(), false);
    Centred own = centred(span, regime.members(), regime.members());
    double[] earlier = growing(own, true);
    double[] changes = byDate(span, earlier, growing(own, false));
    Lanes.shift(changes, -earlier[span.periods() - 1], changes.length);
    return changes;
  }

  private double[] byDate(EquationRun span, double[] earlier, double[] later) {
    double[] losses = DateLoss.blank(levels.periods());
    for (int length = minLength; length <= span.periods() - minLength; length++) {
      losses[span.from() + length] = earlier[length - 1] + later[span.periods() - length - 1];
    }
    return losses;
  }

  /** So many groups over a span, with their {@link #periodMeans}. */
  private record Centred(EquationRun span, Kept<int[]> groups, int count, double[] means) {}

  private Centred centred(EquationRun span, UnitGroups own, UnitGroups other) {
    Kept<int[]> groups = filled(own, other);
    return new Centred(
        span, groups, own.count(), periodMeans(span, groups, own.count() * span.periods()));
  }

  /** Every date must price the same rows, so a unit with no group joins the one most like it. */
  private Kept<int[]> filled(UnitGroups own, UnitGroups other) {
    UnitSet priced = levels.sample();
    int[][] overlap = own.crossed(other, priced.source(), run);
    int[] likest = new int[other.count() + 1];
    for (int theirs = 0; theirs < likest.length; theirs++) {
      for (int g = 1; g < own.count(); g++) {
        likest[theirs] =
            overlap[g + 1][theirs] > overlap[likest[theirs] + 1][theirs] ? g : likest[theirs];
      }
    }
    return tile -> {
      int[] groups = own.of(tile);
      int[] others = other.of(tile);
      int[] filled = new int[groups.length];
      Arrays.fill(filled, -1);
      for (int lane : priced.lanes(tile)) {
        filled[lane] = groups[lane] >= 0 ? groups[lane] : likest[others[lane] + 1];
      }
      return filled;
    };
  }

  /** The loss over the first 1, 2, ... periods from one end of the span. */
  private double[] growing(Centred own, boolean forward) {
    int size = own.span().root();
    int periods = own.span().periods();
    double[] means = own.means();
    boolean within = unitEffects;
    double[] gains =
        sumByGroup(
            own.span(),
            own.groups(),
            own.count() * periods * size * size,
            (block, first, sums) -> addGains(block, first, means, within, forward, sums));
    double[] losses = new double[periods];
    for (int g = 0; g < own.count(); g++) {
      double[] total = new double[size * size];
      for (int length = 0; length < periods; length++) {
        int at = (g * periods + (forward ? length : periods - 1 - length)) * total.length;
        for (int a = 0; a < size; a++) {
          for (int b = 0; b <= a; b++) {
            total[a * size + b] += gains[at + a * size + b];
            total[b * size + a] = total[a * size + b];
          }
        }
        double root = new Cholesky(total, size).lower(size - 1, size - 1);
        losses[length] += root * root;
      }
    }
    return losses;
  }

  /** By group and period, the columns' means and then their weight. Zero without period effects. */
  private double[] periodMeans(EquationRun span, Kept<int[]> groups, int cells) {
    int size = span.root();
    if (!span.equations().effects().centred()) {
      return new double[cells * (size + 1)];
    }
    double[] means = sumByGroup(span, groups, cells * (size + 1), RunningLoss::addMeans);
    for (int at = 0; at < means.length; at += size + 1) {
      for (int c = 0; means[at + size] > 0 && c < size; c++) {
        means[at + c] /= means[at + size];
      }
    }
    return means;
  }

  /** Adds the terms of one group's units in a tile. Its periods' cells count on from the first. */
  private interface GroupTerms extends Serializable {
    void add(EquationBlock block, int first, double[] sums);
  }

  private double[] sumByGroup(EquationRun span, Kept<int[]> groups, int size, GroupTerms terms) {
    UnitSource.Terms ofTile =
        (tile, sums, inner) -> {
          EquationBlock all = new EquationBlock(span, tile);
          int[] own = groups.of(tile);
          for (int g = IntStream.of(own).max().orElse(-1); g >= 0; g--) {
            int group = g;
            int[] lanes = Indices.where(own.length, lane -> own[lane] == group);
            if (lanes.length > 0) {
              terms.add(all.only(lanes), group * span.periods(), sums);
            }
          }
        };
    return levels.sample().source().sum(size, ofTile, run);
  }

  private static void addMeans(EquationBlock block, int first, double[] sums) {
    for (int k = 0; k < block.periods().length; k++) {
      double[][] row = block.at(k);
      int at = (first + block.periods()[k]) * row.length;
      for (int c = 0; c < row.length; c++) {
        sums[at + c] += Lanes.dot(row[c], row[row.length - 1], block.lanes());
      }
    }
  }

  /**
   * Adds what each period adds to the group's products. With unit effects that is Welford's update:
   * a row counts by its deviation from the unit's mean so far.
   */
  private static void addGains(
      EquationBlock block,
      int first,
      double[] means,
      boolean within,
      boolean forward,
      double[] gains) {
    int lanes = block.lanes();
    int[] periods = block.periods();
    double[][] soFar = null;
    double[] pulls = new double[lanes];
    double[] scales = new double[lanes];
    for (int step = 0; step < periods.length; step++) {
      int k = forward ? step : periods.length - 1 - step;
      int cell = first + periods[k];
      double[][] row = block.at(k);
      int size = row.length - 1;
      double[] roots = row[size];
      soFar = soFar == null ? new double[size + 1][lanes] : soFar;
      if (within) {
        takeWeights(roots, soFar[size], pulls, scales);
      }
      for (int a = 0; a < size; a++) {
        Lanes.add(row[a], -means[cell * (size + 1) + a], roots, lanes);
        if (within) {
          Lanes.subtractProduct(row[a], roots, soFar[a], lanes);
          Lanes.addProduct(soFar[a], pulls, row[a], lanes);
          Lanes.multiply(row[a], scales, lanes);
        }
      }
      Dots.addPairs(gains, cell * size * size, Arrays.copyOf(row, size), lanes);
    }
  }

  /** Gives how far a row pulls its unit's mean, and the root of the share of it that counts. */
  private static void takeWeights(
      double[] roots, double[] totals, double[] pulls, double[] scales) {
    for (int lane = 0; lane < totals.length; lane++) {
      double before = totals[lane];
      totals[lane] += roots[lane] * roots[lane];
      double inverse = totals[lane] > 0 ? 1 / totals[lane] : 0;
      pulls[lane] = roots[lane] * inverse;
      scales[lane] = Math.sqrt(before * inverse);
    }
  }
}
