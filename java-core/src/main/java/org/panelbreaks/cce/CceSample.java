package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.panelbreaks.data.RowNeeds;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.SomeUnits;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * The part of a source that unit-by-unit regressions can use: the complete rows of the units that
 * have enough of them. Its periods count from 0 and skip those with no such row.
 *
 * @param longest the most complete rows that any unit has, whether that is enough or not
 */
record CceSample(
    UnitSource source, UnitReader reader, boolean averaged, boolean trend, int longest, Run run) {
  /** Beside their averages, one unit has nothing left, and two have the same regression. */
  private static final int FEWEST_AVERAGED = 3;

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
  static CceSample of(UnitSource source, Schema model, boolean averages, boolean trend, Run run) {
    RowNeeds needs = RowNeeds.of(model, false);
    UsableRows all = UsableRows.of(source, needs, run);
    Averages controls =
        Averages.of(source, model, all, averages && all.units() >= FEWEST_AVERAGED, trend, run);
    int needed = controls.columns().length + slopeColumns(model) + 1;
    UsableRows rows = UsableRows.of(source, needs.withLeastEquations(needed), run);
    boolean averaged = averages && rows.units() >= FEWEST_AVERAGED;
    if (rows.units() < all.units()) {
      controls = Averages.of(source, model, rows, averaged, trend, run);
    }
    return new CceSample(
        source, new UnitReader(model, rows, controls), averaged, trend, all.longest(), run);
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

  /** Whether the controls are more than a constant, and so unknown outside the sample. */
  boolean hasFactors() {
    return averaged || trend || !model().knownFactors().isEmpty();
  }

  /** Whether some cluster has several units. */
  boolean isClustered() {
    return rows().clusters() < unitCount();
  }

  /** One pass over the units. A part gets whole clusters, one after another. */
  <S> S reduce(OfUnits<S> part, UnitSource.Merge<S> merge) {
    UnitReader units = reader;
    return source.reduce(
        (block, inner) -> {
          List<List<Seat>> pieces = pieces(block, units);
          return inner.map(pieces.size(), k -> part.of(() -> read(pieces.get(k), inner))).stream()
              .reduce(merge::of)
              .orElseThrow();
        },
        merge,
        run);
  }

  private record Seat(UnitReader.OfTile tile, int lane, int cluster) {}

  /** The block's units that take part, in at least one run of whole clusters. */
  private static List<List<Seat>> pieces(UnitBlock block, UnitReader reader) {
    List<Seat> seats = new ArrayList<>();
    for (Tile tile : block.tiles()) {
      TileUse use = reader.rows().of(tile);
      UnitReader.OfTile read = reader.on(tile);
      for (int lane : Indices.where(tile.lanes(), i -> use.equationsOf(i) > 0)) {
        seats.add(new Seat(read, lane, tile.cluster(lane)));
      }
    }
    seats.sort(Comparator.comparingInt(Seat::cluster));
    List<List<Seat>> pieces = new ArrayList<>();
    int start = 0;
    for (int end = 1; end < seats.size(); end++) {
      if ((end - start) * PIECES >= seats.size()
          && seats.get(end).cluster() != seats.get(end - 1).cluster()) {
        pieces.add(seats.subList(start, end));
        start = end;
      }
    }
    pieces.add(seats.subList(start, seats.size()));
    return pieces;
  }

  private static Iterator<UnitSeries> read(List<Seat> seats, Run run) {
    return seats.stream()
        .map(
            seat -> {
              run.checkCancelled();
              return seat.tile().read(seat.lane());
            })
        .iterator();
  }

  /** Visits a part's units, and closes each cluster after its last one. */
  static void byCluster(Iterable<UnitSeries> units, Consumer<UnitSeries> visit, Runnable close) {
    UnitSeries last = null;
    for (UnitSeries unit : units) {
      if (last != null && unit.cluster() != last.cluster()) {
        close.run();
      }
      visit.accept(unit);
      last = unit;
    }
    close.run();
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
