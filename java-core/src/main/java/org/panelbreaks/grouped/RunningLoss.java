package org.panelbreaks.grouped;

import java.util.Arrays;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.data.Kept;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.UnitSet;
import org.panelbreaks.numerics.Cholesky;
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
    int from = before.from();
    int to = after.to();
    EquationRun span = EquationRun.of(levels, from, to, false);
    double[] earlier = growing(span, before.members(), after.members(), true);
    double[] later = growing(span, after.members(), before.members(), false);
    double[] losses = DateLoss.blank(levels.periods());
    for (int date = from + minLength; date <= to - minLength; date++) {
      losses[date] = earlier[date - from - 1] + later[to - date - 1];
    }
    return losses;
  }

  /** The loss of a regime with no break in it. */
  double whole(Regime regime) {
    EquationRun span = EquationRun.of(levels, regime.from(), regime.to(), false);
    return growing(span, regime.members(), regime.members(), true)[span.periods() - 1];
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
  private double[] growing(EquationRun span, UnitGroups own, UnitGroups other, boolean forward) {
    Kept<int[]> groups = filled(own, other);
    int size = span.root();
    int periods = span.periods();
    int cells = own.count() * periods;
    double[] means = periodMeans(span, groups, cells);
    boolean within = unitEffects;
    double[] gains =
        levels
            .sample()
            .source()
            .sum(
                cells * size * size,
                (tile, sums, inner) ->
                    addGains(
                        span,
                        new EquationBlock(span, tile),
                        groups.of(tile),
                        means,
                        within,
                        forward,
                        sums),
                run);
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
    double[] means =
        levels
            .sample()
            .source()
            .sum(
                cells * (size + 1),
                (tile, sums, inner) -> {
                  EquationBlock block = new EquationBlock(span, tile);
                  int[] own = groups.of(tile);
                  for (int k = 0; k < block.periods().length; k++) {
                    double[][] row = block.at(k);
                    for (int lane = 0; lane < own.length; lane++) {
                      int at = (own[lane] * span.periods() + block.periods()[k]) * (size + 1);
                      for (int c = 0; own[lane] >= 0 && c <= size; c++) {
                        sums[at + c] += row[c][lane] * row[size][lane];
                      }
                    }
                  }
                },
                run);
    for (int at = 0; at < means.length; at += size + 1) {
      for (int c = 0; means[at + size] > 0 && c < size; c++) {
        means[at + c] /= means[at + size];
      }
    }
    return means;
  }

  /**
   * Adds what each period adds to each group's lower triangle of products. With unit effects that
   * is Welford's update: a row counts by its deviation from the unit's mean so far.
   */
  private static void addGains(
      EquationRun span,
      EquationBlock block,
      int[] groups,
      double[] means,
      boolean within,
      boolean forward,
      double[] gains) {
    int size = span.root();
    int[] periods = block.periods();
    double[][] soFar = new double[size + 1][groups.length];
    double[] deviation = new double[size];
    for (int step = 0; step < periods.length; step++) {
      int k = forward ? step : periods.length - 1 - step;
      double[][] row = block.at(k);
      for (int lane = 0; lane < groups.length; lane++) {
        double root = row[size][lane];
        if (groups[lane] < 0 || root == 0) {
          continue;
        }
        int cell = groups[lane] * span.periods() + periods[k];
        soFar[size][lane] += root * root;
        double pull = within ? root / soFar[size][lane] : 0;
        for (int a = 0; a < size; a++) {
          deviation[a] = row[a][lane] - root * (means[cell * (size + 1) + a] + soFar[a][lane]);
          soFar[a][lane] += pull * deviation[a];
          double scaled = (1 - pull * root) * deviation[a];
          for (int b = 0; b <= a; b++) {
            gains[(cell * size + a) * size + b] += scaled * deviation[b];
          }
        }
      }
    }
  }
}
