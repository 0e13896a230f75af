package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/** A variable's level or difference in one period, less its mean over the units that have it. */
final class Centred implements UnitValues {
  private static final long serialVersionUID = 1;

  /** Some fifty roundings: a column with so small a range beside its levels holds nothing else. */
  private static final double ROUNDING = 1e-14;

  private final Field field;
  private final PeriodUnits units;
  private int count;
  private double sum;
  private double least = Double.POSITIVE_INFINITY;
  private double most = Double.NEGATIVE_INFINITY;

  private Centred(Field field, PeriodUnits units) {
    this.field = field;
    this.units = units;
  }

  /** Centres each field on each set of units, in one pass. The result is by set and field. */
  static Centred[][] of(List<PeriodUnits> sets, List<Field> fields, UnitSource source, Run run) {
    Centred[][] measured =
        source.reduce(
            (block, inner) -> {
              Centred[][] own = unmeasured(sets, fields);
              for (Tile tile : block.tiles()) {
                inner.checkCancelled();
                Arrays.stream(own).flatMap(Arrays::stream).forEach(column -> column.measure(tile));
              }
              return own;
            },
            Centred::merge,
            run);
    // What a pass returns may be a copy, whose units are no longer the caller's own.
    return merge(unmeasured(sets, fields), measured);
  }

  private static Centred[][] unmeasured(List<PeriodUnits> sets, List<Field> fields) {
    return sets.stream()
        .map(set -> fields.stream().map(field -> new Centred(field, set)).toArray(Centred[]::new))
        .toArray(Centred[][]::new);
  }

  private void measure(Tile tile) {
    int slot = units.slot(tile);
    if (slot < 0) {
      return;
    }
    TileUse use = units.cells().of(tile);
    boolean all = units.fill(tile, slot);
    double[] now = tile.at(field, slot);
    double[] before = units.differenced() ? tile.at(field, slot - 1) : null;
    for (int lane = 0; lane < now.length; lane++) {
      if (all || units.has(use, slot, lane)) {
        double value = before == null ? now[lane] : now[lane] - before[lane];
        add(1, value, value, value);
      }
    }
  }

  private static Centred[][] merge(Centred[][] left, Centred[][] right) {
    for (int s = 0; s < left.length; s++) {
      for (int v = 0; v < left[s].length; v++) {
        Centred other = right[s][v];
        left[s][v].add(other.count, other.sum, other.least, other.most);
      }
    }
    return left;
  }

  private void add(int number, double total, double low, double high) {
    count += number;
    sum += total;
    least = low < least ? low : least;
    most = high > most ? high : most;
  }

  PeriodUnits units() {
    return units;
  }

  /** The number of units that have it. */
  int count() {
    return count;
  }

  /** Whether it differs between units. If not, it is zero for all. */
  boolean varies() {
    return most - least > ROUNDING * field.magnitude();
  }

  @Override
  public boolean write(TileColumns columns, double[] into) {
    Tile tile = columns.tile();
    int slot = units.slot(tile);
    if (slot < 0 || !varies()) {
      return false;
    }
    tile.read(field, slot, into);
    if (units.differenced()) {
      Lanes.add(into, -1, tile.at(field, slot - 1), tile.lanes());
    }
    Lanes.shift(into, -sum / count, tile.lanes());
    if (!units.fill(tile, slot)) {
      double[] present = columns.of(units);
      for (int lane = 0; lane < tile.lanes(); lane++) {
        into[lane] = present[lane] == 0 ? 0 : into[lane];
      }
    }
    return true;
  }
}
