package org.panelbreaks.views;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.search.Partition;

/**
 * Makes a regression's columns on each tile, net of the period effects.
 *
 * @param means by field and period, taken off before any copy is made; null without period effects
 * @param corrections by column and period: what is left of the period effects where units differ in
 *     their rows; otherwise null
 */
public record ViewColumns(
    ViewData data,
    ViewLoss loss,
    Partition dates,
    Roles roles,
    double[][] means,
    double[][] corrections)
    implements Serializable {

  /**
   * The fields' levels, less their means unless those are null. In differences, a shifted
   * instrument is summed, to enter as written.
   */
  static double[][][] fields(ViewData data, TileView tile, double[][] means) {
    List<Field> fields = data.fields();
    double[][][] levels = new double[fields.size()][][];
    for (int f = 0; f < levels.length; f++) {
      double[] own = means == null ? null : means[f];
      boolean summed =
          f >= data.regressors().size()
              && data.rows().needs().laterOnly().contains(fields.get(f))
              && f < levels.length - 1;
      levels[f] =
          summed
              ? tile.shifted(accumulated(fields.get(f), tile, data.rows().of(tile.tile())), own, -1)
              : tile.read(fields.get(f), own);
    }
    return levels;
  }

  private static double[][] accumulated(Field field, TileView tile, TileUse use) {
    double[][] levels = Grids.copy(tile.read(field));
    for (int s = 0; s < levels.length; s++) {
      for (int lane = 0; lane < tile.lanes(); lane++) {
        levels[s][lane] = use.takes(tile.slot(s), lane) ? levels[s][lane] + levels[s - 1][lane] : 0;
      }
    }
    return levels;
  }

  /** Every column's levels, in the order of the roles. */
  public double[][][] levels(TileView tile) {
    double[][][] columns = uncorrected(tile);
    for (int c = 0; corrections != null && c < columns.length; c++) {
      columns[c] = tile.shifted(columns[c], corrections[c], -1);
    }
    return columns;
  }

  private double[][][] uncorrected(TileView tile) {
    double[][][] columns = Arrays.copyOf(fields(data, tile, means), roles.size());
    for (int t = 0; t < roles.dummies(); t++) {
      double[] dummy = new double[roles.dummies()];
      dummy[t] = 1;
      columns[roles.outcome() + 1 + t] = tile.spread(dummy);
    }
    for (int b = 0; b < roles.breaks(); b++) {
      for (int k = 0; k < roles.perBreak(); k++) {
        columns[roles.ofBreak(b) + k] = tile.from(dates.date(b), columns[roles.copied(k)]);
      }
    }
    return columns;
  }

  /** The sum of the columns' levels times their weights. */
  double[][] levels(TileView tile, double[] weights) {
    double[][] sum = new SharedColumns(tile, uncorrected(tile)).combination(weights);
    if (corrections == null) {
      return sum;
    }
    double[] correction = new double[data.periods()];
    Lanes.addAll(correction, weights, corrections, 0, weights.length, correction.length);
    return tile.shifted(sum, correction, -1);
  }

  public ViewedTile on(Tile tile) {
    return on(tile, Scratch.lasting(tile));
  }

  ViewedTile on(Tile tile, Scratch scratch) {
    TileView own = loss.over(tile, scratch);
    double[][][] levels = levels(own);
    double[][][] filtered = new double[levels.length][][];
    for (int c = 0; c < filtered.length; c++) {
      int copy = c - roles.ofBreak(0);
      if (copy < 0 || corrections != null) {
        filtered[c] = own.filtered(levels[c]);
      } else {
        double[][] whole = filtered[roles.copied(copy % roles.perBreak())];
        filtered[c] = own.filteredFrom(dates.date(copy / roles.perBreak()), levels[c], whole);
      }
    }
    return new ViewedTile(own, levels, filtered);
  }

  /** By period, what was taken off the columns, times their weights. */
  public double[] periodEffects(double[] weights) {
    double[] effects = new double[data.periods()];
    for (int t = 0; means != null && t < effects.length; t++) {
      for (int f = 0; f < means.length; f++) {
        effects[t] += weights[f] * means[f][t];
      }
      for (int k = 0; k < dates.regimeOf(t) * roles.perBreak(); k++) {
        effects[t] += weights[roles.ofBreak(0) + k] * means[roles.copied(k % roles.perBreak())][t];
      }
    }
    for (int c = 0; corrections != null && c < weights.length; c++) {
      Lanes.add(effects, weights[c], corrections[c], effects.length);
    }
    return effects;
  }
}
