package org.panelbreaks.grouped;

import java.util.Arrays;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * Each group's sums of products, kept up as units come and go. A group's periods lie end to end, so
 * that a move is two long vector loops.
 */
final class GroupSums {
  private static final int UNITS_PER_TASK = 4096;

  private final UnitRows rows;
  private final double[][] flat;
  private final double[][][] byPeriod;
  private final boolean[] changed;
  private final double[] scratch;

  /** Starts with every group empty. */
  GroupSums(UnitRows rows, int groups) {
    this.rows = rows;
    flat = new double[groups][rows.productCount()];
    byPeriod = new double[groups][][];
    changed = new boolean[groups];
    scratch = new double[rows.productCount()];
    Arrays.setAll(byPeriod, g -> rows.emptySums());
  }

  void clear() {
    Arrays.stream(flat).forEach(sums -> Arrays.fill(sums, 0));
    Arrays.fill(changed, true);
  }

  /** Moves a unit, from no group if {@code from} is negative. */
  void move(int unit, int from, int to) {
    move(rows.products(unit, scratch), from, to, flat);
    changed[Math.max(from, 0)] = true;
    changed[to] = true;
  }

  /** Moves every unit whose two groups differ, in fixed runs of units that are merged in order. */
  void move(int[] from, int[] to, Run run) {
    Arrays.fill(changed, true);
    if (rows.isKept()) {
      for (int unit = 0; unit < from.length; unit++) {
        if (from[unit] != to[unit]) {
          move(rows.products(unit, scratch), from[unit], to[unit], flat);
        }
      }
      return;
    }
    int length = scratch.length;
    double[] changes =
        run.sum(
            from.length,
            UNITS_PER_TASK,
            flat.length * length,
            (first, count, sums) ->
                addChanges(
                    Indices.map(
                        Indices.where(count, k -> from[first + k] != to[first + k]),
                        k -> first + k),
                    from,
                    to,
                    sums));
    for (int e = 0; e < changes.length; e++) {
      flat[e / length][e % length] += changes[e];
    }
  }

  /** Adds what each group gains and loses, with the groups end to end. */
  private void addChanges(int[] movers, int[] from, int[] to, double[] sums) {
    int length = scratch.length;
    int[] left = Indices.map(movers, i -> from[i]);
    int[] joined = Indices.map(movers, i -> to[i]);
    for (int g = 0; g < flat.length && movers.length > 0; g++) {

      double[] change = Arrays.copyOfRange(sums, g * length, (g + 1) * length);
      rows.addProducts(change, 1, Memberships.unitsOf(joined, g, movers));
      rows.addProducts(change, -1, Memberships.unitsOf(left, g, movers));
      System.arraycopy(change, 0, sums, g * length, length);
    }
  }

  private static void move(double[] products, int from, int to, double[][] sums) {
    if (from >= 0) {
      Lanes.add(sums[from], -1, products, products.length);
    }
    Lanes.add(sums[to], 1, products, products.length);
  }

  /** A group's lower triangle in each period. The arrays are overwritten after the next move. */
  double[][] of(int group) {
    double[][] sums = byPeriod[group];
    for (int t = 0; changed[group] && t < sums.length; t++) {
      System.arraycopy(flat[group], t * sums[t].length, sums[t], 0, sums[t].length);
    }
    changed[group] = false;
    return sums;
  }

  /** {@link #of} each group. */
  double[][][] all() {
    for (int g = 0; g < flat.length; g++) {
      of(g);
    }
    return byPeriod;
  }
}
