package org.panelbreaks.grouped;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.panelbreaks.clustering.GroupSearch;
import org.panelbreaks.data.Tile;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;

/**
 * Some units' least-squares equations over a run of periods, in {@link EquationBlock}s, for the
 * many passes of the search for groups. Here units and periods count from 0.
 *
 * <p>The blocks are kept for as many units as every start visits. More units get a few passes only,
 * and each reads the panel afresh, since a copy would take twice the panel's memory.
 */
final class UnitRows {
  /** Each unit's products are kept where every start moves it, if they take under 128 MB. */
  private static final long MOST_KEPT_PRODUCTS = 1 << 24;

  private static final int UNITS_PER_TASK = 8 * Tile.WIDTH;

  private final CrossProducts sums;
  private final Equations equations;
  private final int[] units;
  private final int from;
  private final int periods;
  private final boolean demeaned;
  private final List<EquationBlock> keptBlocks;
  private final double[][] keptProducts;
  private final Queue<EquationBlock> idle = new ConcurrentLinkedQueue<>();
  private final long count;

  /** Receives a block, with the place of its first unit, and the sums that it should add to. */
  interface Pass {
    void add(EquationBlock block, int first, double[] sums);
  }

  /** With {@code demeaned}, each unit's mean over the run is taken from every column. */
  UnitRows(CrossProducts sums, int[] units, int from, int to, boolean demeaned, Run run) {
    this.sums = sums;
    this.units = units;
    this.from = from;
    this.demeaned = demeaned;
    equations = sums.equations();
    periods = to - from;
    Limits.requireMemory(
        8.0
            * periods
            * (root() + 1)
            * Math.min(size(), GroupSearch.SCREENED_UNITS + (double) run.threads() * Tile.WIDTH),
        "The search for groups among " + units.length + " units",
        "Use fewer units, periods or regressors.");
    count = IntStream.range(from, to).mapToLong(this::countIn).sum();
    boolean small = size() <= GroupSearch.SCREENED_UNITS;
    keptProducts =
        small && (long) size() * productCount() <= MOST_KEPT_PRODUCTS ? new double[size()][] : null;
    keptBlocks = small ? run.map((size() + Tile.WIDTH - 1) / Tile.WIDTH, this::keep) : null;
  }

  private long countIn(int t) {
    if (equations.rows().count(t) == equations.schema().unitCount()) {
      return units.length;
    }
    boolean[] taking = ListedUnits.taking(sums, t);
    return Indices.count(units.length, i -> taking[units[i]]);
  }

  private EquationBlock keep(int index) {
    int first = index * Tile.WIDTH;
    int lanes = Math.min(Tile.WIDTH, size() - first);
    EquationBlock block = new EquationBlock(this, lanes).load(units, first, lanes);
    for (int lane = 0; keptProducts != null && lane < lanes; lane++) {
      keptProducts[first + lane] = block.products(lane, new double[productCount()]);
    }
    return block;
  }

  /** The rows of some of these units, given by their places here. */
  UnitRows subset(int[] places, Run run) {
    int[] chosen = Arrays.stream(places).map(place -> units[place]).toArray();
    return new UnitRows(sums, chosen, from, from + periods, demeaned, run);
  }

  CrossProducts sums() {
    return sums;
  }

  /** The model's period that is period 0 here. */
  int from() {
    return from;
  }

  Equations equations() {
    return equations;
  }

  /** The panel's index of each unit. */
  int[] units() {
    return units;
  }

  int size() {
    return units.length;
  }

  int periods() {
    return periods;
  }

  /** The number of equations. */
  long count() {
    return count;
  }

  boolean isDemeaned() {
    return demeaned;
  }

  /** The column of the weights' roots. The outcome's is the one before. */
  int root() {
    return equations.outcome() + 1 - equations.firstColumn();
  }

  /** The columns that enter the residual: the roots' only with period effects. */
  int columns() {
    return root() + (equations.effects().centred() ? 1 : 0);
  }

  /** The most lanes in a block. */
  int width() {
    return Math.min(Tile.WIDTH, size());
  }

  /** Whether the blocks are kept, which makes one unit's {@link #products} cheap. */
  boolean isKept() {
    return keptBlocks != null;
  }

  /** Room for the lower triangle of the columns' products in each period. */
  double[][] emptySums() {
    return new double[periods][columns() * (columns() + 1) / 2];
  }

  /** The number of entries in all periods' lower triangles. */
  int productCount() {
    return periods * (columns() * (columns() + 1) / 2);
  }

  /** One unit's lower triangles, end to end: in {@code space}, or in an array that is shared. */
  double[] products(int unit, double[] space) {
    if (keptProducts != null) {
      return keptProducts[unit];
    }
    if (isKept()) {
      return keptBlocks.get(unit / Tile.WIDTH).products(unit % Tile.WIDTH, space);
    }
    read(units, unit, unit + 1, (block, first) -> block.products(0, space));
    return space;
  }

  /** Adds one unit's products to each period's lower triangle. */
  void addUnit(double[][] triangles, int unit) {
    double[] products = products(unit, new double[productCount()]);
    int entry = 0;
    for (double[] triangle : triangles) {
      for (int e = 0; e < triangle.length; e++) {
        triangle[e] += products[entry++];
      }
    }
  }

  /** Each period's lower triangle, summed over all units. */
  double[][] total(Run run) {
    double[] flat =
        sum(productCount(), run, (block, first, totals) -> block.addProducts(totals, 1));
    double[][] total = emptySums();
    for (int t = 0; t < periods; t++) {
      System.arraycopy(flat, t * total[t].length, total[t], 0, total[t].length);
    }
    return total;
  }

  /** Adds a multiple of the products of the units at these places. */
  void addProducts(double[] totals, double factor, int[] places) {
    int[] chosen = Indices.map(places, place -> units[place]);
    read(chosen, 0, chosen.length, (block, first) -> block.addProducts(totals, factor));
  }

  /** Sums a pass over fixed runs of blocks, in an order that does not depend on threads. */
  double[] sum(int length, Run run, Pass pass) {
    return run.sum(
        size(),
        UNITS_PER_TASK,
        length,
        (start, number, totals) ->
            visit(start, start + number, (block, first) -> pass.add(block, first, totals)));
  }

  /** Writes every unit's sum of squares under each group's multipliers. */
  void price(double[][][] multipliers, double[][] costs, Run run) {
    run.forRanges(
        size(),
        UNITS_PER_TASK,
        () -> {
          double[][] space = new double[costs.length + 1][width()];
          return (start, number) ->
              visit(
                  start,
                  start + number,
                  (block, first) -> block.price(multipliers, costs, first, space));
        });
  }

  private void visit(int start, int end, ObjIntConsumer<EquationBlock> visitor) {
    if (!isKept()) {
      read(units, start, end, visitor);
      return;
    }
    for (int first = start; first < end; first += Tile.WIDTH) {
      visitor.accept(keptBlocks.get(first / Tile.WIDTH), first);
    }
  }

  /** Loads a run of a list of the panel's units, a block at a time. */
  private void read(int[] list, int start, int end, ObjIntConsumer<EquationBlock> visitor) {
    EquationBlock block =
        Objects.requireNonNullElseGet(idle.poll(), () -> new EquationBlock(this, width()));
    for (int first = start; first < end; first += Tile.WIDTH) {
      visitor.accept(block.load(list, first, Math.min(Tile.WIDTH, end - first)), first);
    }
    idle.add(block);
  }
}
