package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Assignment;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;

/**
 * The groups' labels through the regimes. The first regime's count from the largest group, and they
 * carry across each break by the pairing that keeps most units in place.
 */
final class Routes {
  private final int[][] labels;
  private final List<int[][]> crossings = new ArrayList<>();
  private final int labelCount;

  /** One group in one regime. Both count from 0; the label counts from 1. */
  record Cell(int label, int regime, int group) {}

  /** Known groups keep their order. */
  Routes(Division division, UnitSource source, Run run) {
    labels = new int[division.regimes().size()][];
    int used = 0;
    for (int r = 0; r < labels.length; r++) {
      UnitGroups members = division.regime(r).members();
      used = Math.max(used, members.count());
      if (r > 0) {
        crossings.add(division.regime(r - 1).members().crossed(members, source, run));
      }
      if (source.schema().hasKnownGroups()) {
        labels[r] = IntStream.range(0, members.count()).toArray();
      } else {
        labels[r] = r == 0 ? members.ranks() : carried(r - 1, members.ranks(), used);
      }
    }
    labelCount = used;
  }

  /**
   * The pairing's rows are in order of size, so that ties do not hang on the search's numbering.
   */
  private int[] carried(int index, int[] ranks, int size) {
    int[][] moves = moves(index, ranks, size);
    long[][] stayers = new long[size][size];
    for (int rank = 0; rank < size; rank++) {
      int column = rank;
      Arrays.setAll(stayers[rank], label -> moves[label][column]);
    }
    int[] pairing = Assignment.best(stayers);
    return Indices.map(ranks, rank -> pairing[rank]);
  }

  /** The units that go from each label to each label at a break, with labels from 0. */
  int[][] moves(int index) {
    return moves(index, labels[index + 1], labelCount);
  }

  private int[][] moves(int index, int[] later, int size) {
    int[][] counts = new int[size][size];
    for (int from = 0; from < labels[index].length; from++) {
      for (int to = 0; to < later.length; to++) {
        counts[labels[index][from]][later[to]] = crossings.get(index)[from + 1][to + 1];
      }
    }
    return counts;
  }

  int labelCount() {
    return labelCount;
  }

  /** The label of each of a regime's groups, less one. */
  int[] inRegime(int regime) {
    return labels[regime];
  }

  /** Every group of every regime, by label and then regime. */
  List<Cell> cells() {
    List<Cell> cells = new ArrayList<>();
    for (int label = 0; label < labelCount; label++) {
      for (int r = 0; r < labels.length; r++) {
        for (int g = 0; g < labels[r].length; g++) {
          if (labels[r][g] == label) {
            cells.add(new Cell(label + 1, r, g));
          }
        }
      }
    }
    return cells;
  }
}
