package org.panelbreaks.inference;

import org.panelbreaks.numerics.Run;

/** Residuals by period and unit, with NaN in unused cells. They need not be in memory. */
public record Residuals(int periods, int units, Reader reader) {
  private static final int UNITS_PER_TASK = 2048;
  private static final double THREAD_WORTHY_CELLS = 1e5;

  /** Writes one period's residuals for a run of units. Safe from many threads. */
  public interface Reader {
    void read(int period, int from, int count, double[] into);
  }

  /** Adds a run of units' terms to some sums, given their residuals by period. */
  interface Terms {
    void add(double[][] residuals, double[] sums);
  }

  /** Wraps {@code values[period][unit]}. */
  public static Residuals of(double[][] values) {
    return new Residuals(
        values.length,
        values[0].length,
        (period, from, count, into) -> System.arraycopy(values[period], from, into, 0, count));
  }

  /** One unit's residuals, by period. */
  double[] ofUnit(int unit) {
    double[] values = new double[periods];
    double[] cell = new double[1];
    for (int t = 0; t < periods; t++) {
      reader.read(t, unit, 1, cell);
      values[t] = cell[0];
    }
    return values;
  }

  private double[][] byPeriod(int from, int count) {
    double[][] values = new double[periods][count];
    for (int t = 0; t < periods; t++) {
      reader.read(t, from, count, values[t]);
    }
    return values;
  }

  /** Sums over fixed runs of units, each short enough to stay in the cache. */
  double[] sum(int size, Run run, Terms terms) {
    int width = Math.max(16, Math.min(UNITS_PER_TASK, 16 * UNITS_PER_TASK / periods));
    return ((double) periods * units < THREAD_WORTHY_CELLS ? run.serial() : run)
        .sum(units, width, size, (from, count, sums) -> terms.add(byPeriod(from, count), sums));
  }

  public double sumOfSquares(Run run) {
    return sum(
        1,
        run,
        (values, sums) -> {
          for (double[] period : values) {
            double squares = 0;
            for (double residual : period) {
              squares += Double.isNaN(residual) ? 0 : residual * residual;
            }
            sums[0] += squares;
          }
        })[0];
  }
}
