package org.panelbreaks.grouped;

import java.util.Arrays;
import org.panelbreaks.clustering.TileLoss;
import org.panelbreaks.data.Tile;
import org.panelbreaks.moments.EquationLanes;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.TileLanes;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;

/**
 * An {@link EquationRun} over some units of a tile, with a unit in each lane. It reads one period
 * at a time and serves one thread, unless it is {@link #held}.
 */
final class EquationBlock implements TileLoss {
  private static final long serialVersionUID = 1;

  private final EquationRun run;
  private final int[] periods;
  private final int lanes;
  private final transient TileLanes units;
  private transient EquationLanes reader;
  private transient double[][] unitMeans;
  private double[][][] rows;
  private double[][] products;

  /** Over all of the tile's units. */
  EquationBlock(EquationRun run, Tile tile) {
    this(
        run,
        new TileLanes(
            tile, run.equations().rows().of(tile), Indices.where(tile.lanes(), lane -> true), null),
        Indices.map(run.slots(tile), slot -> run.periodOf(tile, slot)));
  }

  private EquationBlock(EquationRun run, TileLanes units, int[] periods) {
    this.run = run;
    this.units = units;
    this.periods = periods;
    lanes = units.lanes().length;
  }

  /** The same run over some of a whole tile's lanes, which ascend. */
  EquationBlock only(int[] chosen) {
    return new EquationBlock(run, new TileLanes(units.tile(), units.use(), chosen, null), periods);
  }

  /** Reads all periods, and if asked each unit's sums, which make its moves two vector loops. */
  EquationBlock held(boolean withProducts) {
    double[][][] read = new double[periods.length][][];
    Arrays.setAll(read, k -> Arrays.stream(at(k)).map(double[]::clone).toArray(double[][]::new));
    rows = read;
    reader = null;
    if (withProducts && periods.length > 0) {
      double[][] own = new double[lanes][run.periods() * run.entries()];
      for (int lane = 0; lane < lanes; lane++) {
        add(own[lane], 1, lane);
      }
      products = own;
    }
    return this;
  }

  /** The run's periods in which the tile has equations. */
  int[] periods() {
    return periods;
  }

  int lanes() {
    return lanes;
  }

  /** The columns of the k-th of the {@link #periods}, which the next call may overwrite. */
  double[][] at(int k) {
    if (rows != null) {
      return rows[k];
    }
    if (run.demeaned() && unitMeans == null) {
      unitMeans = unitMeans();
    }
    double[][] row = read(periods[k]);
    for (int c = 0; run.demeaned() && c < unitMeans.length; c++) {
      Lanes.subtractProduct(row[c], unitMeans[c], row[run.root()], lanes);
    }
    return row;
  }

  private double[][] read(int t) {
    Equations equations = run.equations();
    reader = reader == null ? new EquationLanes(equations, lanes) : reader;
    int first = equations.firstColumn();
    double[][] row = Arrays.copyOfRange(reader.columns(), first, first + run.root() + 1);
    row[run.root()] = reader.roots();
    boolean empty = reader.load(units, run.from() + t) == 0;
    if (!empty) {
      reader.standardise(run.means()[t]);
    }
    // Nothing jumps into a run, and earlier levels there would tie each group to the last one.
    int blank = empty ? row.length : t == 0 ? equations.breaking() - first : 0;
    for (int c = 0; c < blank; c++) {
      Lanes.clear(row[c], lanes);
    }
    return row;
  }

  private double[][] unitMeans() {
    int root = run.root();
    double[][] sums = new double[root + 1][lanes];
    for (int t : periods) {
      double[][] row = read(t);
      for (int c = 0; c <= root; c++) {
        Lanes.addProduct(sums[c], row[c], row[root], lanes);
      }
    }
    Arrays.setAll(sums[root], lane -> sums[root][lane] > 0 ? sums[root][lane] : 1);
    for (int c = 0; c < root; c++) {
      Lanes.divide(sums[c], sums[root], lanes);
    }
    return Arrays.copyOf(sums, root);
  }

  @Override
  public void add(double[] sums, double factor, int lane) {
    if (products != null) {
      Lanes.add(sums, factor, products[lane], sums.length);
      return;
    }
    int columns = run.columns();
    for (int k = 0; k < periods.length; k++) {
      double[][] row = at(k);
      int entry = periods[k] * run.entries();
      for (int a = 0; a < columns; a++) {
        double value = factor * row[a][lane];
        for (int b = 0; b <= a; b++) {
          sums[entry++] += value * row[b][lane];
        }
      }
    }
  }

  @Override
  public void move(int[] from, int[] to, double[][] sums) {
    int[] movers = Indices.where(lanes, lane -> from[lane] != to[lane]);
    for (int g = 0; g < sums.length; g++) {
      int group = g;
      addAll(sums[g], 1, Indices.select(movers, m -> to[movers[m]] == group));
      addAll(sums[g], -1, Indices.select(movers, m -> from[movers[m]] == group));
    }
  }

  private void addAll(double[] sums, double factor, int[] chosen) {
    if (rows != null || chosen.length == 0) {
      Arrays.stream(chosen).forEach(lane -> add(sums, factor, lane));
      return;
    }
    EquationBlock some = only(chosen);
    int columns = run.columns();
    double[] square = new double[columns * columns];
    for (int k = 0; k < periods.length; k++) {
      Lanes.clear(square, square.length);
      Dots.addPairs(square, 0, Arrays.copyOf(some.at(k), columns), chosen.length);
      int entry = periods[k] * run.entries();
      for (int a = 0; a < columns; a++) {
        for (int b = 0; b <= a; b++) {
          sums[entry++] += factor * square[a * columns + b];
        }
      }
    }
  }

  /** Writes the residuals, up to their sign, of a row from {@link #at} under some coefficients. */
  void residuals(double[][] row, int k, double[] coefficients, double[] target) {
    int at = periods[k] * run.columns();
    Lanes.clear(target, lanes);
    Lanes.addSome(target, Arrays.copyOfRange(coefficients, at, at + run.columns()), row, 0, lanes);
  }

  /** All groups are priced while a period's rows are in the cache. */
  @Override
  public double[][] price(double[][] coefficients) {
    double[][] costs = new double[coefficients.length][lanes];
    double[] residuals = new double[lanes];
    for (int k = 0; k < periods.length; k++) {
      double[][] row = at(k);
      for (int g = 0; g < costs.length; g++) {
        residuals(row, k, coefficients[g], residuals);
        Lanes.addProduct(costs[g], residuals, residuals, lanes);
      }
    }
    return costs;
  }
}
