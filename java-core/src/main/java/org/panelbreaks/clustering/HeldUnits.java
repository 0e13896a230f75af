package org.panelbreaks.clustering;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;

/**
 * The units of a small source, brought into memory for the many starts of a search. Here they count
 * from 0 in the panel's order, so that no draw depends on how they lie in tiles.
 */
final class HeldUnits {
  private final UnitLoss loss;
  private final List<Part> parts;
  private final int[] numbers;
  private final int[][] places;
  private final boolean[] inRow;
  private final TileLoss[] tileOf;
  private final int[] laneOf;

  /** A tile's loss, with its {@link #numbers}. */
  private record Part(TileLoss loss, int[] units) implements Serializable {}

  HeldUnits(UnitLoss loss, Run run) {
    this.loss = loss;
    UnitGroups everyone = loss.everyone();
    Kept<? extends TileLoss> tiles = loss.heldTiles();
    parts =
        loss
            .source()
            .collect((tile, inner) -> new Part(tiles.of(tile), numbers(tile, everyone)), run)
            .stream()
            .filter(part -> IntStream.of(part.units).anyMatch(unit -> unit >= 0))
            .toList();
    numbers =
        parts.stream()
            .flatMapToInt(part -> IntStream.of(part.units))
            .filter(unit -> unit >= 0)
            .sorted()
            .toArray();
    places = new int[parts.size()][];
    inRow = new boolean[parts.size()];
    tileOf = new TileLoss[size()];
    laneOf = new int[size()];
    for (int p = 0; p < places.length; p++) {
      places[p] = Indices.map(parts.get(p).units, unit -> Arrays.binarySearch(numbers, unit));
      inRow[p] = true;
      for (int lane = 0; lane < places[p].length; lane++) {
        inRow[p] &= places[p][0] >= 0 && places[p][lane] == places[p][0] + lane;
        if (places[p][lane] >= 0) {
          tileOf[places[p][lane]] = parts.get(p).loss;
          laneOf[places[p][lane]] = lane;
        }
      }
    }
  }

  /** The panel's unit in each lane; -1 where it has no group. */
  static int[] numbers(Tile tile, UnitGroups groups) {
    int[] units = groups.of(tile);
    Arrays.setAll(units, lane -> units[lane] < 0 ? -1 : tile.unit(lane));
    return units;
  }

  UnitLoss loss() {
    return loss;
  }

  int size() {
    return numbers.length;
  }

  void add(double[] sums, double factor, int unit) {
    tileOf[unit].add(sums, factor, laneOf[unit]);
  }

  /** Writes each unit's loss under each group's coefficients, by group and unit. */
  void price(double[][] coefficients, double[][] costs) {
    for (int p = 0; p < places.length; p++) {
      double[][] byLane = parts.get(p).loss.price(coefficients);
      int[] units = places[p];
      for (int g = 0; g < costs.length; g++) {
        if (inRow[p]) {
          System.arraycopy(byLane[g], 0, costs[g], units[0], units.length);
          continue;
        }
        for (int lane = 0; lane < units.length; lane++) {
          if (units[lane] >= 0) {
            costs[g][units[lane]] = byLane[g][lane];
          }
        }
      }
    }
  }

  /** Leaves these units' groups with their tiles. */
  UnitGroups keep(int[] members, int groups, Run run) {
    int[] held = numbers;
    return UnitGroups.of(
        loss.source(),
        groups,
        tile ->
            Indices.map(
                tile.shape().units(),
                unit -> {
                  int place = Arrays.binarySearch(held, unit);
                  return place < 0 ? -1 : members[place];
                }),
        run);
  }
}
