package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Assignment;
import org.panelbreaks.numerics.Indices;

/**
 * The groups' labels through the regimes. The first regime's count from the largest group, and they
 * carry across each break by the pairing that keeps most units in place.
 */
final class Routes {
  private final List<Regime> regimes;
  private final int[][] labels;
  private final int[][] ofUnit;
  private final int labelCount;

  /** One group in one regime. Both count from 0; the label counts from 1. */
  record Cell(int label, int regime, int group) {}

  /** Known groups keep their order. */
  Routes(List<Regime> regimes, boolean known) {
    this.regimes = regimes;
    labels = new int[regimes.size()][];
    ofUnit = new int[regimes.size()][];
    int used = 0;
    for (int r = 0; r < labels.length; r++) {
      Regime regime = regimes.get(r);
      used = Math.max(used, regime.groups());
      if (known) {
        labels[r] = IntStream.range(0, regime.groups()).toArray();
      } else if (r == 0) {
        labels[r] =
            Memberships.ranks(
                Memberships.largestFirst(regime.grouping().members(), regime.groups()));
      } else {
        labels[r] = carried(regime, ofUnit[r - 1], used);
      }
      int[] own = labels[r];
      ofUnit[r] = Indices.map(regime.grouping().byPanelUnit(), g -> g < 0 ? g : own[g]);
    }
    labelCount = used;
  }

  private static int[] carried(Regime regime, int[] before, int size) {
    // Rows in order of size, so that ties do not hang on how the search numbered the groups.
    int[] ranks =
        Memberships.ranks(Memberships.largestFirst(regime.grouping().members(), regime.groups()));
    long[][] stayers = new long[size][size];
    int[] now = regime.grouping().byPanelUnit();
    for (int unit = 0; unit < now.length; unit++) {
      if (before[unit] >= 0 && now[unit] >= 0) {
        stayers[ranks[now[unit]]][before[unit]]++;
      }
    }
    int[] pairing = Assignment.best(stayers);
    return Arrays.stream(ranks).map(rank -> pairing[rank]).toArray();
  }

  int labelCount() {
    return labelCount;
  }

  /** A unit's label in a regime, from 1; or 0 if it has no rows there. */
  int labelOf(int regime, int unit) {
    return ofUnit[regime][unit] + 1;
  }

  /** Each of the panel's units' label in a regime, less one. The array is shared. */
  int[] inRegime(int regime) {
    return ofUnit[regime];
  }

  boolean isInSomeRegime(int unit) {
    for (int[] labelOfUnit : ofUnit) {
      if (labelOfUnit[unit] >= 0) {
        return true;
      }
    }
    return false;
  }

  /** Numbers each unit's route through the groups, in order of first appearance. */
  int[] classes() {
    int[] classes = new int[ofUnit[0].length];
    for (int[] labelOfUnit : ofUnit) {
      int[][] numbers = new int[Memberships.groupCount(classes)][labelCount + 1];
      int count = 0;
      for (int unit = 0; unit < classes.length; unit++) {
        int[] next = numbers[classes[unit]];
        if (next[labelOfUnit[unit] + 1] == 0) {
          next[labelOfUnit[unit] + 1] = ++count;
        }
        classes[unit] = next[labelOfUnit[unit] + 1] - 1;
      }
    }
    return classes;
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

  int[] unitsOf(Cell cell) {
    return regimes.get(cell.regime()).grouping().unitsOf(cell.group());
  }

  /** The units that go from each label to each label at a break, with labels from 0. */
  int[][] moves(int index) {
    int[][] counts = new int[labelCount][labelCount];
    for (int unit = 0; unit < ofUnit[index].length; unit++) {
      if (ofUnit[index][unit] >= 0 && ofUnit[index + 1][unit] >= 0) {
        counts[ofUnit[index][unit]][ofUnit[index + 1][unit]]++;
      }
    }
    return counts;
  }
}
