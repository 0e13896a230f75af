package org.panelbreaks.inference;

import org.panelbreaks.numerics.Run;

/** What {@link FittedValues} gives a Java program: residuals by period and unit, or NaN. */
public record Residuals(int periods, int units, Reader reader) {

  /** Writes one period's residuals for a run of units. Safe from many threads. */
  public interface Reader {
    void read(int period, int from, int count, double[] into);
  }

  /** Wraps {@code values[period][unit]}. */
  public static Residuals of(double[][] values) {
    return new Residuals(
        values.length,
        values[0].length,
        (period, from, count, into) -> System.arraycopy(values[period], from, into, 0, count));
  }

  public double sumOfSquares(Run run) {
    double sum = 0;
    double[] period = new double[units];
    for (int t = 0; t < periods; t++) {
      run.checkCancelled();
      reader.read(t, 0, units, period);
      for (double residual : period) {
        sum += Double.isNaN(residual) ? 0 : residual * residual;
      }
    }
    return sum;
  }
}
