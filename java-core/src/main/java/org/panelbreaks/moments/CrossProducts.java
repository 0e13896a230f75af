package org.panelbreaks.moments;

import java.util.Arrays;
import org.panelbreaks.numerics.LaneProducts;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;

/**
 * For each period, the weighted products of an equation's columns, summed over a sample's units.
 * With period effects they are products of deviations from the period's means.
 */
public final class CrossProducts {
  private static final int UNITS_PER_TASK = 32 * EquationLanes.WIDTH;
  private static final int CELLS_PER_TASK = 1 << 16;
  private static final double ROUNDING = 4e-15;
  private static final int COPIES = 12;

  private final Equations equations;
  private final UnitSet sample;
  private final Sums[] periods;

  /** One period's sums over some units. */
  private static final class Sums {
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

  /** One pass over the sample, in fixed chunks of units that are merged in order. */
  public static CrossProducts of(Equations equations, UnitSet sample, Run run) {
    int count = equations.periods();
    int chunks = Math.max(1, (sample.size() + UNITS_PER_TASK - 1) / UNITS_PER_TASK);
    Limits.requireMemory(
        8.0 * (chunks + COPIES) * count * equations.columns() * equations.columns(),
        "A model of " + count + " periods and " + equations.columns() + " columns",
        "Use fewer regressors, instruments or periods.");
    int span = CELLS_PER_TASK / Math.max(1, Math.min(sample.size(), UNITS_PER_TASK));
    int spans = (count + span - 1) / span;
    Sums[][] parts = new Sums[chunks][count];
    sample
        .sized(run)
        .forEach(
            chunks * spans,
            task -> {
              int first = task % spans * span;
              int chunk = task / spans;
              accumulate(
                  equations, sample, chunk, first, Math.min(count, first + span), parts[chunk]);
            });
    for (int t = 0; t < count; t++) {
      Sums total = parts[0][t];
      for (int chunk = 1; chunk < chunks; chunk++) {
        Sums part = parts[chunk][t];
        if (part.count > 0) {
          total.count += part.count;
          total.absorb(part.means, part.weight);
          Lanes.add(total.products, 1, part.products, total.products.length);
        }
      }
      clearRounding(equations, total);
    }
    return new CrossProducts(equations, sample, parts[0]);
  }

  private static void accumulate(
      Equations equations, UnitSet sample, int chunk, int from, int to, Sums[] sums) {
    int start = chunk * UNITS_PER_TASK;
    int end = Math.min(sample.size(), start + UNITS_PER_TASK);
    int width = Math.min(EquationLanes.WIDTH, sample.size());
    EquationLanes block = new EquationLanes(equations, width);
    LaneProducts products =
        new LaneProducts(
            equations.columns(),
            equations.firstColumn(),
            width,
            (end - start) / EquationLanes.WIDTH);
    for (int t = from; t < to; t++) {
      sums[t] = new Sums(equations.columns());
      for (int first = start; first < end; first += EquationLanes.WIDTH) {
        block.select(sample.units(), first, Math.min(EquationLanes.WIDTH, end - first));
        int taking = block.load(t, null);
        if (taking > 0) {
          sums[t].count += taking;
          centre(equations, block, sums[t]);
          products.add(sums[t].products, block.columns(), block.lanes());
        }
      }
      products.flush(sums[t].products);
    }
  }

  /** Weights a block and, with period effects, centres it on its own means, which join the sums. */
  private static void centre(Equations equations, EquationLanes block, Sums sums) {
    boolean centred = equations.effects().centred();
    double[] means = new double[equations.columns()];
    double weight = Lanes.dot(block.roots(), block.roots(), block.lanes());
    for (int c = equations.firstColumn(); centred && c < means.length; c++) {
      means[c] = Lanes.dot(block.columns()[c], block.weights(), block.lanes()) / weight;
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
