package org.panelbreaks.inference;

import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.TileValues;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;

/** Residuals by period and unit, with NaN in unused cells. They need not be in memory. */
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

  UnitSource source() {
    return MemorySource.of(
        Panel.of(Variable.of(Term.plain("residual"), byPeriod()), List.of(), units, periods));
  }

  TileValues values() {
    Field own = new Field(Term.plain("residual"), 0, 1, 0, null);
    return tile ->
        IntStream.range(0, tile.slots())
            .mapToObj(slot -> tile.at(own, slot).clone())
            .toArray(double[][]::new);
  }

  private double[][] byPeriod() {
    double[][] values = new double[periods][units];
    for (int t = 0; t < periods; t++) {
      reader.read(t, 0, units, values[t]);
    }
    return values;
  }

  public double sumOfSquares(Run run) {
    return values().sumOfSquares(source(), run);
  }
}
