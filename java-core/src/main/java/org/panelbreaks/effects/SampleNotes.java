package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.SomeUnits;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.panel.Note;

/** The notes on the rows and units that a fit leaves out, or rests on too heavily. */
final class SampleNotes {
  /** A round figure: errors clustered by unit say little of a slope that fewer units inform. */
  private static final int FEW_UNITS = 10;

  private SampleNotes() {}

  /** Takes all units that have a difference, which may be more than the estimate uses. */
  static List<Note> of(Demeaned data, Estimate estimate, long rowsUsed) {
    UnitSource source = data.source();
    UnitSample all = data.sample();
    UnitSample fitted = estimate.fit().data().sample();
    UsableRows usable = estimate.inLevels() ? all.complete() : all.paired();
    List<Note> notes = new ArrayList<>(data.schema().periods().notes());
    notes.addAll(usable.notes(source));
    SomeUnits alone =
        units(data, (tile, i) -> usable.of(tile).equationsOf(i) > 0 && !all.has(tile, i));
    notes.addAll(alone.leftOut(source, "with no two periods in a row that another unit has too"));
    SomeUnits gapped = units(data, (tile, i) -> all.has(tile, i) && !fitted.has(tile, i));
    notes.addAll(gapped.leftOut(source, "with a gap, as factors need every period"));
    if (gapped.count() > fitted.size()) {
      notes.add(
          Note.doubt(
              "The factor fit rests on the "
                  + fitted.size()
                  + " of "
                  + all.size()
                  + " units that have every period. The moment sets alone would use them all."));
    }
    UnitSource.Terms usableRows =
        (tile, total, inner) -> {
          TileUse use = usable.of(tile);
          for (int lane : Indices.where(tile.lanes(), i -> fitted.has(tile, i))) {
            total[0] += Indices.count(tile.slots(), slot -> use.uses(slot, lane));
          }
        };
    long unused =
        usable.usedRows() == rowsUsed
            ? 0
            : (long) source.sum(1, usableRows, data.run())[0] - rowsUsed;
    if (unused > 0) {
      notes.add(
          Note.info(
              "Left out "
                  + Note.count(unused, "complete row")
                  + " of the units used, in periods that no other unit or no moment has."));
    }
    data.schema().regressors().forEach(field -> noteFewMovers(estimate.fit().data(), field, notes));
    return notes;
  }

  private static SomeUnits units(Demeaned data, UnitSample.LaneChoice chosen) {
    return data.source()
        .reduce(
            (block, inner) ->
                block.tiles().stream()
                    .map(tile -> SomeUnits.of(tile, lane -> chosen.takes(tile, lane)))
                    .reduce(SomeUnits.NONE, SomeUnits::plus),
            SomeUnits::plus,
            data.run());
  }

  private static void noteFewMovers(Demeaned data, Field regressor, List<Note> notes) {
    UnitSample sample = data.sample();
    List<PeriodUnits> changes = data.differences().stream().map(Equation::units).toList();
    UnitSource.Terms firstFew =
        (tile, total, inner) -> {
          for (int lane = 0; lane < tile.lanes() && total[0] < FEW_UNITS; lane++) {
            total[0] += sample.has(tile, lane) && moves(regressor, changes, tile, lane) ? 1 : 0;
          }
        };
    long movers = (long) data.source().sum(1, firstFew, data.run())[0];
    if (movers > 0 && movers < Math.min(FEW_UNITS, data.size())) {
      notes.add(
          Note.doubt(
              "`"
                  + regressor.name()
                  + "` changes in only "
                  + Note.count(movers, "unit")
                  + ", so its standard error is unreliable."));
    }
  }

  private static boolean moves(Field field, List<PeriodUnits> changes, Tile tile, int lane) {
    return changes.stream()
        .mapToInt(units -> units.slot(tile))
        .anyMatch(
            s -> s > 0 && Math.abs(tile.get(field, s, lane) - tile.get(field, s - 1, lane)) > 0);
  }
}
