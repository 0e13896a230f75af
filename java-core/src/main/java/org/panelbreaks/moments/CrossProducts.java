package org.panelbreaks.moments;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;

/**
 * For each period, the weighted products of an equation's columns, summed over a sample's units.
 * With period effects they are products of deviations from the period's means.
 */
public final class CrossProducts implements Serializable {
  private static final long serialVersionUID = 1;

  /** A round figure: fewer cells are not worth handing to another thread. */
  private static final int CELLS_PER_TASK = 1 << 16;

  /** About twenty times a double's precision, for the few operations behind each entry. */
  private static final double ROUNDING = 4e-15;

  /** A generous count of the arrays of this size that a fit holds at once. */
  private static final int COPIES = 12;

  private final Equations equations;
  private final UnitSet sample;
  private final Sums[] periods;

  /** One period's sums over some units. */
  private static final class Sums implements Serializable {
    private static final long serialVersionUID = 1;
    private final double[] means;
    private final double[] products;
    private int count;
    private double weight;

    Sums(int columns) {
      means = new double[columns];
      products = new double[columns * columns];
    }

    /** Takes in further units' means; their own centred products are added apart. */
    void absorb(double[] otherMeans, double otherWeight) {
      double total = weight + otherWeight;
      double cross = weight * otherWeight / total;
      int size = means.length;
      for (int a = 0; weight > 0 && a < size; a++) {
        for (int b = 0; b < size; b++) {
          products[a * size + b] +=
              cross * ((otherMeans[a] - means[a]) * (otherMeans[b] - means[b]));
        }
      }
      for (int a = 0; a < size; a++) {
        means[a] += (otherMeans[a] - means[a]) * (otherWeight / total);
      }
      weight = total;
    }
  }

  private CrossProducts(Equations equations, UnitSet sample, Sums[] periods) {
    this.equations = equations;
    this.sample = sample;
    this.periods = periods;
  }

  /** One pass over the sample's source. */
  public static CrossProducts of(Equations equations, UnitSet sample, Run run) {
    int count = equations.periods();
    Limits.requireMemory(
        8.0 * (run.threads() + COPIES) * count * equations.columns() * equations.columns(),
        "A model of " + count + " periods and " + equations.columns() + " columns",
        "Use fewer regressors, instruments or periods.");
    Sums[] totals =
        sample
            .source()
            .reduce(
                (block, inner) -> over(equations, sample, block, inner), CrossProducts::merge, run);
    for (int t = 0; t < count; t++) {
      totals[t] = totals[t] == null ? new Sums(equations.columns()) : totals[t];
      clearRounding(equations, totals[t]);
    }
    // In differences the first period has no equation, which leaves room for the pinning rows.
    for (int j : equations.regressors().pinned()) {
      int column = equations.breaking() + j;
      totals[0].products[column * (equations.columns() + 1)] =
          sample.size() * Math.pow(equations.variable(column).magnitude(), 2);
    }
    return new CrossProducts(equations, sample, totals);
  }

  /** One block's sums; null in the periods where it has no equation. */
  private static Sums[] over(Equations equations, UnitSet sample, UnitBlock block, Run run) {
    TilesByPeriod tiles = new TilesByPeriod(equations.rows());
    List<Tile> all = block.tiles();
    all.forEach(
        tile ->
            tiles.add(new TileLanes(tile, equations.rows().of(tile), sample.lanes(tile), null)));
    int periods = tiles.to() - tiles.from();
    int depth = all.stream().mapToInt(Tile::slots).sum() / Math.max(1, periods);
    int width = Math.min(Tile.WIDTH, sample.size());
    Sums[] sums = new Sums[equations.periods()];
    run.forRanges(
        periods,
        Math.max(1, CELLS_PER_TASK / Math.max(1, depth * width)),
        () -> {
          EquationLanes lanes = new EquationLanes(equations, width);
          return (first, count) ->
              add(
                  equations,
                  tiles,
                  tiles.from() + first,
                  tiles.from() + first + count,
                  lanes,
                  sums);
        });
    return sums;
  }

  /** Takes a tile's periods together, which is how they lie in memory. */
  private static void add(
      Equations equations,
      TilesByPeriod tiles,
      int from,
      int to,
      EquationLanes lanes,
      Sums[] sums) {
    for (int start = from, end; start < to; start = end) {
      end = Math.min(to, TilesByPeriod.endOfSpan(start));
      for (TileLanes tile : tiles.near(start)) {
        for (int t = start; t < end; t++) {
          int taking = lanes.load(tile, t);
          if (taking > 0) {
            sums[t] = sums[t] == null ? new Sums(equations.columns()) : sums[t];
            sums[t].count += taking;
            centre(equations, lanes, sums[t]);
            Dots.addPairs(
                sums[t].products, 0, lanes.columns(), equations.firstColumn(), lanes.lanes());
          }
        }
      }
    }
  }

  private static Sums[] merge(Sums[] totals, Sums[] more) {
    for (int t = 0; t < totals.length; t++) {
      if (totals[t] == null) {
        totals[t] = more[t];
      } else if (more[t] != null) {
        totals[t].count += more[t].count;
        totals[t].absorb(more[t].means, more[t].weight);
        Lanes.add(totals[t].products, 1, more[t].products, more[t].products.length);
      }
    }
    return totals;
  }

  /** Weights a block and, with period effects, centres it on its own means, which join the sums. */
  private static void centre(Equations equations, EquationLanes block, Sums sums) {
    boolean centred = equations.effects().centred();
    double[] means = new double[equations.columns()];
    double weight = Lanes.dot(block.roots(), block.roots(), block.lanes());
    if (centred) {
      Dots.addEach(means, new double[][] {block.weights()}, block.columns(), block.lanes());
      Arrays.setAll(means, c -> means[c] / weight);
    }
    block.standardise(centred ? means : null);
    sums.absorb(means, weight);
  }

  /** Zeroes a column that the effects absorb, whose rounding errors would pass for variation. */
  private static void clearRounding(Equations equations, Sums sums) {
    int size = equations.columns();
    for (int c = 0; c < size; c++) {
      double noise = ROUNDING * equations.variable(c).magnitude();
      if (sums.products[c * size + c] <= noise * noise * sums.weight) {
        for (int other = 0; other < size; other++) {
          sums.products[c * size + other] = 0;
          sums.products[other * size + c] = 0;
        }
      }
    }
  }

  /** The same sums, as if the units had no rows outside a run of periods. */
  public CrossProducts within(int from, int to) {
    Sums[] kept = new Sums[periods.length];
    Arrays.fill(kept, new Sums(equations.columns()));
    System.arraycopy(periods, from, kept, from, to - from);
    return new CrossProducts(equations, sample, kept);
  }

  /** The same sums, as if the units had no equation in one period. */
  public CrossProducts without(int t) {
    Sums[] kept = periods.clone();
    kept[t] = new Sums(equations.columns());
    return new CrossProducts(equations, sample, kept);
  }

  public Equations equations() {
    return equations;
  }

  public UnitSet sample() {
    return sample;
  }

  public int periods() {
    return periods.length;
  }

  /** The units in this period's equation. */
  public int count(int t) {
    return periods[t].count;
  }

  /** The equations in a run of periods. */
  public long count(int from, int to) {
    return Arrays.stream(periods, from, to).mapToLong(sums -> sums.count).sum();
  }

  /** The periods of a run that have an equation. */
  public int periodsWithData(int from, int to) {
    return (int) Arrays.stream(periods, from, to).filter(sums -> sums.count > 0).count();
  }

  /** The equations in a run of periods, less one for each period effect. */
  public long degreesOfFreedom(int from, int to) {
    return count(from, to) - (equations.effects().centred() ? periodsWithData(from, to) : 0);
  }

  public double weight(int t) {
    return periods[t].weight;
  }

  /** The period's means, or null without period effects. The array is shared. */
  public double[] means(int t) {
    return equations.effects().centred() ? periods[t].means : null;
  }

  /** The row-major products over a run of periods. For one period the array is shared. */
  public double[] products(int from, int to) {
    if (to == from + 1) {
      return periods[from].products;
    }
    double[] total = new double[periods[0].products.length];
    for (int t = from; t < to; t++) {
      Lanes.add(total, 1, periods[t].products, total.length);
    }
    return total;
  }

  /** A square part of some {@link #products}, from one column up to another. */
  public double[] square(double[] products, int first, int end) {
    int size = end - first;
    double[] part = new double[size * size];
    for (int a = 0; a < size; a++) {
      System.arraycopy(products, (first + a) * equations.columns() + first, part, a * size, size);
    }
    return part;
  }

  /** The factor of some columns' products over a run of periods, which knows their rounding. */
  public Cholesky factor(int from, int to, int first, int end) {
    double root = Math.sqrt(IntStream.range(from, to).mapToDouble(this::weight).sum());
    double[] stored = new double[end - first];
    Arrays.setAll(stored, c -> root * equations.variable(first + c).magnitude());
    return new Cholesky(square(products(from, to), first, end), stored.length, stored);
  }

  /** One period's sum of squared residuals at u = (jump, coefficients, -1). */
  public double squaredResiduals(int t, double[] u) {
    double sum = 0;
    for (int a = 0; a < u.length; a++) {
      for (int b = 0; u[a] != 0 && b < u.length; b++) {
        sum += u[a] * periods[t].products[a * equations.columns() + b] * u[b];
      }
    }
    return Math.max(sum, 0);
  }
}
