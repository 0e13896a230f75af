package org.panelbreaks.grouped;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Tables.Membership;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;

/**
 * The table of units' groups, kept by column: records for every unit would outweigh a short panel.
 */
final class MembershipRows extends AbstractList<Membership> implements RandomAccess {
  private final List<Part> parts;
  private final int size;

  /** One regime's rows. Groups count from 1. The arrays are kept, and must not change. */
  record Part(int[] units, int[] groups, double[] probabilities, int regime) {
    /**
     * Collects a grouping.
     *
     * @param labels each group's number in the table, less one
     * @param probabilities by lane; null where the groups are known
     */
    static Part of(
        UnitSource source,
        UnitGroups members,
        int[] labels,
        Kept<double[]> probabilities,
        int regime,
        Run run) {
      double[][] byUnit =
          source.byUnit(
              (tile, inner) -> {
                int[] groups = members.of(tile);
                double[][] series = new double[2][groups.length];
                Arrays.setAll(series[0], lane -> groups[lane] < 0 ? 0 : labels[groups[lane]] + 1);
                Arrays.fill(series[1], 1);
                series[1] = probabilities == null ? series[1] : probabilities.of(tile);
                return series;
              },
              run);
      int[] units = Indices.where(byUnit[0].length, unit -> byUnit[0][unit] > 0);
      double[] weights = new double[units.length];
      Arrays.setAll(weights, row -> byUnit[1][units[row]]);
      return new Part(units, Indices.map(units, unit -> (int) byUnit[0][unit]), weights, regime);
    }
  }

  MembershipRows(List<Part> parts) {
    this.parts = List.copyOf(parts);
    size = parts.stream().mapToInt(part -> part.units.length).sum();
  }

  @Override
  public Membership get(int row) {
    int place = Objects.checkIndex(row, size);
    int p = 0;
    while (place >= parts.get(p).units.length) {
      place -= parts.get(p++).units.length;
    }
    Part part = parts.get(p);
    return new Membership(
        part.units[place], part.groups[place], part.probabilities[place], part.regime);
  }

  @Override
  public int size() {
    return size;
  }
}
