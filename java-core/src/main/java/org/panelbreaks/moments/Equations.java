package org.panelbreaks.moments;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.RowNeeds;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Run;

/**
 * A model as one equation per unit and period, with the effects removed.
 *
 * <p>An equation's columns are: the breaking regressors' earlier levels, which multiply the jump
 * and are zero in a model in levels; the regressors, differenced or not; the outcome, likewise; and
 * the instruments. The residual is dy - dx'b(t) - x(t-1)'(b(t) - b(t-1)).
 */
public final class Equations implements Serializable {
  private static final long serialVersionUID = 1;

  /** An origin need only be near the mean, and this many cells put it within a few percent. */
  private static final int ORIGIN_CELLS = 1000;

  /** A mean of this many standard deviations costs the products two of their digits. */
  private static final double FAR_FROM_ZERO = 10;

  private final Schema schema;
  private final Effects effects;
  private final Regressors regressors;
  private final UsableRows rows;
  private final List<Instrument> instruments;
  private final double weightScale;
  private final double[] origins;

  private Equations(
      Schema schema,
      Effects effects,
      Regressors regressors,
      UsableRows rows,
      List<Instrument> instruments,
      double weightScale) {
    this.schema = schema;
    this.effects = effects;
    this.regressors = regressors;
    this.rows = rows;
    this.instruments = List.copyOf(instruments);
    this.weightScale = weightScale;
    origins = new double[columns()];
  }

  /** The equations of the source's own model, over all the rows that they can use. */
  public static Equations of(UnitSource source, Effects effects, Regressors regressors, Run run) {
    UsableRows rows =
        UsableRows.of(source, RowNeeds.of(source.schema(), effects.differenced()), run);
    return of(source, source.schema(), effects, regressors, rows, run);
  }

  /** The equations of another model of the source's data, over these rows. */
  public static Equations of(
      UnitSource source,
      Schema schema,
      Effects effects,
      Regressors regressors,
      UsableRows rows,
      Run run) {
    double scale =
        schema.weights() == null
            ? 1
            : rows.equations() / totalWeight(source, schema.weights(), rows, run);
    return new Equations(
        schema, effects, regressors, rows, Instrument.of(schema, effects, regressors), scale);
  }

  /**
   * The same equations, where each column far from zero is measured from its mean if a breaking
   * intercept takes up the difference. Its cross-products would otherwise lose their digits.
   */
  public Equations recentred(UnitSource source, Run run) {
    if (regressors.intercept() < 0 || regressors.intercept() >= breaking()) {
      return this;
    }
    long stride = Math.max(1, rows.usedRows() / ORIGIN_CELLS) | 1;
    List<double[]> cells =
        source.collect((tile, inner) -> someCells(tile, stride), run).stream()
            .flatMap(List::stream)
            .toList();
    Equations moved = withInstruments(instruments);
    for (int c = firstColumn(); c < origins.length; c++) {
      moved.origins[c] = variable(c).equals(Field.INTERCEPT) ? 0 : originOf(cells, c);
    }
    return moved;
  }

  /** The same equations, on the same scale and periods, over a sample of their source. */
  public Equations over(UnitSource sample, Run run) {
    UsableRows few = UsableRows.of(sample, rows.needs(), run).overPeriodsOf(rows);
    Equations same = new Equations(schema, effects, regressors, few, instruments, weightScale);
    System.arraycopy(origins, 0, same.origins, 0, origins.length);
    return same;
  }

  /** The same equations with only some of their instruments. */
  public Equations withInstruments(List<Instrument> kept) {
    Equations fewer = new Equations(schema, effects, regressors, rows, kept, weightScale);
    int first = outcome() + 1;
    Arrays.setAll(
        fewer.origins,
        c -> origins[c < first ? c : first + instruments.indexOf(kept.get(c - first))]);
    return fewer;
  }

  public Schema schema() {
    return schema;
  }

  public Effects effects() {
    return effects;
  }

  public Regressors regressors() {
    return regressors;
  }

  public UsableRows rows() {
    return rows;
  }

  public List<Instrument> instruments() {
    return instruments;
  }

  public boolean hasInstruments() {
    return !instruments.isEmpty();
  }

  public int periods() {
    return rows.periods();
  }

  /** The number of breaking regressors, which is also the first regressor's column. */
  public int breaking() {
    return regressors.breaking();
  }

  /** The outcome's column. The instruments follow it. */
  public int outcome() {
    return breaking() + regressors.size();
  }

  public int columns() {
    return outcome() + 1 + instruments.size();
  }

  /** The first column that is not zero by construction. */
  public int firstColumn() {
    return effects.differenced() ? 0 : breaking();
  }

  public Field variable(int column) {
    if (column < outcome()) {
      return regressors.all().get(column < breaking() ? column : column - breaking());
    }
    return column == outcome() ? schema.outcome() : instrumentAt(column).variable();
  }

  /** Whether a column holds the earlier period's value. */
  boolean isLagged(int column) {
    return column < breaking() || (column > outcome() && instrumentAt(column).lagged());
  }

  boolean isDifferenced(int column) {
    return effects.differenced() && column >= breaking() && column <= outcome();
  }

  /** What is subtracted from a column's values. */
  public double origin(int column) {
    return origins[column];
  }

  /** The factor that gives the weights a mean of one. */
  public double weightScale() {
    return weightScale;
  }

  private Instrument instrumentAt(int column) {
    return instruments.get(column - outcome() - 1);
  }

  /** The columns' values in evenly spaced cells of a tile. */
  private List<double[]> someCells(Tile tile, long stride) {
    long count = (long) tile.slots() * tile.lanes();
    List<double[]> cells = new ArrayList<>();
    for (long cell = tile.index() % stride; cell < count; cell += stride) {
      int slot = (int) (cell / tile.lanes());
      int lane = (int) (cell % tile.lanes());
      if (rows.of(tile).takes(slot, lane)) {
        cells.add(
            IntStream.range(0, columns())
                .mapToDouble(c -> tile.get(variable(c), slot, lane))
                .toArray());
      }
    }
    return cells;
  }

  private static double originOf(List<double[]> cells, int column) {
    double count = 0;
    double mean = 0;
    double squares = 0;
    for (double[] cell : cells) {
      double deviation = cell[column] - mean;
      mean += deviation / ++count;
      squares += deviation * deviation * (count - 1) / count;
    }
    return Math.abs(mean) > FAR_FROM_ZERO * Math.sqrt(squares / count) ? mean : 0;
  }

  private static double totalWeight(UnitSource source, Field weights, UsableRows rows, Run run) {
    UnitSource.Terms terms =
        (tile, sums, inner) -> {
          TileUse use = rows.of(tile);
          for (int slot = 0; slot < tile.slots(); slot++) {
            double[] values = tile.at(weights, slot);
            double sum = 0;
            for (int lane = 0; lane < tile.lanes(); lane++) {
              sum += use.takes(slot, lane) ? values[lane] : 0;
            }
            sums[0] += sum;
          }
        };
    return source.sum(1, terms, run)[0];
  }
}
