package org.panelbreaks.data;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;

/** A number for each cell, such as a residual, which a pass computes as it goes. */
public interface TileValues extends Serializable {
  /** By slot and lane, with NaN in the cells that have none. The caller may change the arrays. */
  double[][] of(Tile tile);

  /** Chooses a unit by its number and its count of values. A higher count never rules it out. */
  interface Choice extends Serializable {
    boolean takes(int unit, int values);
  }

  /** One unit's values by period, on their way back from a pass. */
  record Numbered(int unit, double[] values) implements Serializable {}

  /** These values, with zero for those that are no further from it than this. */
  default TileValues zeroWithin(double tolerance) {
    return tile -> {
      double[][] values = of(tile);
      for (double[] slot : values) {
        for (int lane = 0; lane < slot.length; lane++) {
          slot[lane] = Math.abs(slot[lane]) <= tolerance ? 0 : slot[lane];
        }
      }
      return values;
    };
  }

  /** A few units' values by the panel's period, in the units' order. */
  default List<double[]> series(UnitSource source, Choice choice, Run run) {
    int periods = source.schema().periodCount();
    List<List<Numbered>> parts =
        source.collect(
            (tile, inner) -> {
              List<Numbered> chosen = new ArrayList<>();
              double[][] values = null;
              for (int lane = 0; lane < tile.lanes(); lane++) {
                if (choice.takes(tile.unit(lane), tile.slots())) {
                  values = values == null ? of(tile) : values;
                  double[] own = ofLane(tile, values, lane, periods);
                  int count = Indices.count(periods, t -> !Double.isNaN(own[t]));
                  if (choice.takes(tile.unit(lane), count)) {
                    chosen.add(new Numbered(tile.unit(lane), own));
                  }
                }
              }
              return chosen;
            },
            run);
    return parts.stream()
        .flatMap(List::stream)
        .sorted(Comparator.comparingInt(Numbered::unit))
        .map(Numbered::values)
        .toList();
  }

  private static double[] ofLane(Tile tile, double[][] values, int lane, int periods) {
    double[] own = new double[periods];
    Arrays.fill(own, Double.NaN);
    for (int slot = 0; slot < values.length; slot++) {
      own[tile.period(slot)] = values[slot][lane];
    }
    return own;
  }

  default double sumOfSquares(UnitSource source, Run run) {
    return source
        .sum(
            1,
            (tile, sums, inner) -> {
              for (double[] slot : of(tile)) {
                double squares = 0;
                for (double value : slot) {
                  squares += Double.isNaN(value) ? 0 : value * value;
                }
                sums[0] += squares;
              }
            },
            run)[0];
  }
}
