package org.panelbreaks.grouped;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Tables.Membership;
import org.panelbreaks.inference.UnitTable;
import org.panelbreaks.numerics.Run;

/**
 * One regime's rows of the table of units' groups.
 *
 * @param labels each group's number in the table, less one
 * @param probabilities by lane; null where the groups are known
 */
record MembershipRows(UnitGroups members, int[] labels, Kept<double[]> probabilities, int regime)
    implements Serializable {

  /** The table of these regimes. */
  static List<Membership> table(UnitSource source, List<MembershipRows> regimes, Run run) {
    return new UnitTable<>(
        source,
        tile -> regimes.stream().flatMap(rows -> rows.of(tile).stream()).toList(),
        Comparator.comparingInt(Membership::regime).thenComparingInt(Membership::unit),
        run);
  }

  /** The number of units whose probability is below this. */
  long below(double probability, UnitSource source, Run run) {
    return (long)
        source
            .sum(
                1,
                (tile, sums, inner) ->
                    sums[0] +=
                        of(tile).stream().filter(row -> row.probability() < probability).count(),
                run)[0];
  }

  private List<Membership> of(Tile tile) {
    int[] groups = members.of(tile);
    double[] own = probabilities == null ? null : probabilities.of(tile);
    List<Membership> rows = new ArrayList<>();
    for (int lane = 0; lane < groups.length; lane++) {
      if (groups[lane] >= 0) {
        double probability = own == null ? 1 : own[lane];
        rows.add(new Membership(tile.unit(lane), labels[groups[lane]] + 1, probability, regime));
      }
    }
    return rows;
  }
}
