package org.panelbreaks.effects;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.panelbreaks.numerics.Lanes;

/**
 * A number for each unit, given as a formula. A pass works it out a tile at a time, so that no copy
 * of the panel is held. A unit that lacks the periods behind it has zero.
 */
interface UnitValues extends Serializable {
  /** Writes the values of the tile's units. It may instead return false if all are zero. */
  boolean write(TileColumns tile, double[] into);

  /** A linear combination. */
  record Mix(UnitValues[] parts, double[] weights) implements UnitValues {
    Mix(List<? extends UnitValues> parts, double... weights) {
      this(parts.toArray(UnitValues[]::new), weights);
    }

    static Mix sum(List<? extends UnitValues> parts) {
      return new Mix(parts, parts.stream().mapToDouble(part -> 1).toArray());
    }

    /** One combination for each row of weights. */
    static UnitValues[] each(UnitValues[] parts, double[][] weights) {
      return Arrays.stream(weights).map(row -> new Mix(parts, row)).toArray(UnitValues[]::new);
    }

    @Override
    public boolean write(TileColumns tile, double[] into) {
      boolean any = false;
      Lanes.clear(into, tile.lanes());
      for (int p = 0; p < parts.length; p++) {
        double[] part = weights[p] == 0 ? null : tile.of(parts[p]);
        if (part != null) {
          Lanes.add(into, weights[p], part, tile.lanes());
          any = true;
        }
      }
      return any;
    }
  }

  /** The sum over j of left[j] times right[j]. */
  record Dot(UnitValues[] left, UnitValues[] right) implements UnitValues {
    /** Takes the two factors from each item. */
    static <T> Dot over(
        List<T> items, Function<T, UnitValues> left, Function<T, UnitValues> right) {
      return new Dot(
          items.stream().map(left).toArray(UnitValues[]::new),
          items.stream().map(right).toArray(UnitValues[]::new));
    }

    static Dot of(UnitValues left, UnitValues right) {
      return new Dot(new UnitValues[] {left}, new UnitValues[] {right});
    }

    /** This plus one more product. */
    Dot plus(UnitValues first, UnitValues second) {
      Dot more =
          new Dot(Arrays.copyOf(left, left.length + 1), Arrays.copyOf(right, left.length + 1));
      more.left[left.length] = first;
      more.right[left.length] = second;
      return more;
    }

    @Override
    public boolean write(TileColumns tile, double[] into) {
      boolean any = false;
      Lanes.clear(into, tile.lanes());
      for (int j = 0; j < left.length; j++) {
        double[] first = tile.of(left[j]);
        double[] second = first == null ? null : tile.of(right[j]);
        if (second != null) {
          Lanes.addProduct(into, first, second, tile.lanes());
          any = true;
        }
      }
      return any;
    }

    /** The sum over the tile's units. */
    double total(TileColumns tile) {
      double total = 0;
      for (int j = 0; j < left.length; j++) {
        double[] first = tile.of(left[j]);
        double[] second = first == null ? null : tile.of(right[j]);
        total += second == null ? 0 : Lanes.dot(first, second, tile.lanes());
      }
      return total;
    }
  }
}
