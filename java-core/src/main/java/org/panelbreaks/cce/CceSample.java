package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.data.RowNeeds;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.SomeUnits;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * The part of a source that unit-by-unit regressions can use: the complete rows of the units that
 * have enough of them. Its periods count from 0 and skip those with no such row.
 *
 * @param longest the most complete rows that any unit has, whether that is enough or not
 */
record CceSample(UnitSource source, UnitReader reader, boolean averaged, int longest, Run run) {
  /** A small panel is one block. This many pieces of it keep a desktop's cores busy. */
  private static final int PIECES = 8;

  /**
   * Makes something of some units.
   *
   * @param <S> what it makes
   */
  interface OfUnits<S> extends Serializable {
    S of(Iterable<UnitSeries> units);
  }

  /** Adds one unit's terms to some sums. */
  interface UnitTerms extends Serializable {
    void add(UnitSeries unit, double[] sums);
  }

  /** The model's intercept stands for a constant per unit. The sample may have no unit. */
  static CceSample of(UnitSource source, Schema model, boolean averages, Run run) {
    RowNeeds needs = RowNeeds.of(model, false);
    UsableRows all = UsableRows.of(source, needs, run);
    double[][] controls = Averages.columns(source, model, all, averages && all.units() > 1, run);
    int needed = controls.length + slopeColumns(model) + 1;
    UsableRows rows = UsableRows.of(source, needs.withLeastEquations(needed), run);
    boolean averaged = averages && rows.units() > 1;
    if (rows.units() < all.units()) {
      controls = Averages.columns(source, model, rows, averaged, run);
    }
    return new CceSample(
        source, new UnitReader(model, rows, controls), averaged, all.longest(), run);
  }

  /** The number of instruments, or of regressors where there are none. */
  static int slopeColumns(Schema model) {
    return Math.max(model.regressors().size(), model.instruments().size());
  }

  Schema model() {
    return reader.model();
  }

  UsableRows rows() {
    return reader.rows();
  }

  int unitCount() {
    return rows().units();
  }

  int periodCount() {
    return rows().periods();
  }

  int controlCount() {
    return reader.controls().length;
  }

  int panelPeriod(int period) {
    return rows().panelPeriod(period);
  }

  int[] panelPeriods(int[] some) {
    return IntStream.of(some).map(this::panelPeriod).toArray();
  }

  String label(int period) {
    return rows().label(period);
  }

  /** The labels of these units of the source, for a message. */
  String names(int... units) {
    return SomeUnits.NONE.plus(new SomeUnits(units.length, units)).names(source);
  }

  /** One pass over the units. */
  <S> S reduce(OfUnits<S> part, UnitSource.Merge<S> merge) {
    UnitReader units = reader;
    return source.reduce(
        (block, inner) -> {
          List<Tile> tiles = block.tiles();
          int lanes = tiles.stream().mapToInt(Tile::lanes).sum();
          int pieces = Math.min(PIECES, lanes);
          List<S> parts =
              inner.map(
                  pieces,
                  k ->
                      part.of(
                          units.units(tiles, k * lanes / pieces, (k + 1) * lanes / pieces, inner)));
          return parts.stream().reduce(merge::of).orElseThrow();
        },
        merge,
        run);
  }

  /** Adds up a vector from each run of units. */
  double[] sum(OfUnits<double[]> part) {
    return reduce(
        part,
        (left, right) -> {
          Lanes.add(left, 1, right, left.length);
          return left;
        });
  }

  /** Sums a vector of this size over the units. */
  double[] sum(int size, UnitTerms terms) {
    return sum(
        units -> {
          double[] sums = new double[size];
          units.forEach(unit -> terms.add(unit, sums));
          return sums;
        });
  }
}
