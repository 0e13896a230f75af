package org.panelbreaks.grouped;

import java.util.stream.IntStream;
import org.panelbreaks.clustering.Descent;
import org.panelbreaks.clustering.GroupSearch;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.clustering.UnitLoss;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;

/**
 * The loss by which units choose their group: their squared residuals in an {@link EquationRun}.
 *
 * <p>The equations stay in memory for as many units as every start visits. More units get a few
 * passes only, and each reads the panel afresh, since a copy would take twice the panel's memory.
 */
final class SquaredResiduals implements UnitLoss {
  /** Each held unit's sums are kept if together they take under 128 MB. */
  private static final long MOST_KEPT_PRODUCTS = 1 << 24;

  private final UnitSource source;
  private final EquationRun equations;
  private final boolean breaks;
  private final UnitGroups everyone;
  private final long count;
  private final Kept<EquationBlock> tiles;
  private final double[] total;

  /** With {@code breaks}, a group starts with its own slopes in every period. */
  SquaredResiduals(UnitSource source, EquationRun equations, boolean breaks, Run run) {
    this.source = source;
    this.equations = equations;
    this.breaks = breaks;
    everyone =
        UnitGroups.of(
            source, 1, tile -> Indices.map(equations.counts(tile), n -> n > 0 ? 0 : -1), run);
    count =
        (long)
            source
                .sum(
                    1,
                    (tile, sums, inner) -> sums[0] += IntStream.of(equations.counts(tile)).sum(),
                    run)[0];
    Limits.requireMemory(
        8.0
            * (equations.root() + 1)
            * Math.min(count, (double) count * GroupSearch.SCREENED_UNITS / Math.max(1, units())),
        "The search for groups among " + units() + " units",
        "Use fewer units, periods or regressors.");
    Kept<EquationBlock> held = holding();
    tiles =
        isSmall()
            ? source.keep((tile, inner) -> held.of(tile), run)
            : tile -> new EquationBlock(equations, tile);
    total =
        Descent.changes(
            source, tiles, null, everyone, equations.periods() * equations.entries(), run)[0];
  }

  private boolean isSmall() {
    return units() <= GroupSearch.SCREENED_UNITS;
  }

  private Kept<EquationBlock> holding() {
    EquationRun own = equations;
    boolean withProducts = (long) units() * own.periods() * own.entries() <= MOST_KEPT_PRODUCTS;
    return tile -> new EquationBlock(own, tile).held(withProducts);
  }

  @Override
  public UnitSource source() {
    return source;
  }

  @Override
  public UnitGroups everyone() {
    return everyone;
  }

  @Override
  public double[] total() {
    return total;
  }

  @Override
  public Kept<EquationBlock> tiles() {
    return tiles;
  }

  @Override
  public Kept<EquationBlock> heldTiles() {
    return isSmall() ? tiles : holding();
  }

  @Override
  public GroupSlopes fits(int groups) {
    return new GroupSlopes(this, groups, breaks);
  }

  @Override
  public double work() {
    return (double) count * (breaks ? 1 + equations.equations().breaking() : 1);
  }

  @Override
  public SquaredResiduals screened(int units, long seed, Run run) {
    UnitSource sample = source.sample(everyone.draw(source, units, seed, run), run);
    EquationRun few =
        new EquationRun(
            equations.equations().over(sample, run),
            equations.means(),
            equations.from(),
            equations.demeaned());
    return new SquaredResiduals(sample, few, breaks, run);
  }

  EquationRun equations() {
    return equations;
  }

  int units() {
    return everyone.units();
  }

  /** The number of equations. */
  long count() {
    return count;
  }

  /** The same, less any unit effects. */
  long freeCount() {
    return count - (equations.demeaned() ? units() : 0);
  }

  /** The sum of two columns' products. */
  double products(int a, int b) {
    double sum = 0;
    for (int at = EquationRun.entry(Math.max(a, b), Math.min(a, b));
        at < total.length;
        at += equations.entries()) {
      sum += total[at];
    }
    return sum;
  }
}
