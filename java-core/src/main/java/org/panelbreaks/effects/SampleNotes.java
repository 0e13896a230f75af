package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.panel.LeftOut;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

/** The notes on the rows and units that a fit leaves out, or rests on too heavily. */
final class SampleNotes {
  private static final int FEW_UNITS = 10;

  private SampleNotes() {}

  /**
   * Writes the notes.
   *
   * @param data all units that have a difference
   * @param fitted those of them that the fit uses
   */
  static List<Note> notes(Demeaned data, Demeaned fitted, long rowsUsed) {
    Panel panel = data.panel();
    boolean[][] cells = panel.sharedCellsWith(panel.modelVariables());
    long complete = Arrays.stream(cells).mapToLong(Demeaned::count).sum();
    List<Note> notes = new ArrayList<>(panel.periods().notes());
    notes.addAll(LeftOut.incompleteRows(panel, panel.modelVariables(), complete));
    int[] all =
        data.size() == panel.unitCount()
            ? data.units()
            : IntStream.range(0, panel.unitCount()).toArray();
    notes.addAll(
        LeftOut.units(
            panel, without(all, data.units()), "with no complete rows in consecutive periods"));
    int[] gapped = without(data.units(), fitted.units());
    notes.addAll(LeftOut.units(panel, gapped, "with a gap, as factors need every period"));
    if (gapped.length > fitted.size()) {
      notes.add(
          Note.doubt(
              "The factor fit rests on the "
                  + fitted.size()
                  + " of "
                  + data.size()
                  + " units that have every period. The moment sets alone would use them all."));
    }
    long ofFitted = complete;
    for (int unit : without(all, fitted.units())) {
      ofFitted -= Arrays.stream(cells).filter(period -> period[unit]).count();
    }
    if (ofFitted > rowsUsed) {
      notes.add(
          Note.info(
              "Left out "
                  + Note.count(ofFitted - rowsUsed, "complete row")
                  + " of the units used, for want of a neighbouring period to difference with."));
    }
    IntStream.range(0, data.regressors()).forEach(k -> noteFewMovers(fitted, k, notes));
    return notes;
  }

  private static int[] without(int[] units, int[] sorted) {
    return units.length == sorted.length
        ? new int[0]
        : Arrays.stream(units).filter(unit -> Arrays.binarySearch(sorted, unit) < 0).toArray();
  }

  /** Errors clustered by unit say little of a slope that only a few units inform. */
  private static void noteFewMovers(Demeaned data, int regressor, List<Note> notes) {
    Variable variable = data.panel().regressors().get(regressor);
    long movers =
        Arrays.stream(data.units())
            .filter(
                unit ->
                    data.differences().stream()
                        .map(Equation::period)
                        .anyMatch(
                            t -> Math.abs(variable.get(t, unit) - variable.get(t - 1, unit)) > 0))
            .limit(FEW_UNITS)
            .count();
    if (movers > 0 && movers < Math.min(FEW_UNITS, data.size())) {
      notes.add(
          Note.doubt(
              "`"
                  + variable.name()
                  + "` changes in only "
                  + Note.count(movers, "unit")
                  + ", so its standard error is unreliable."));
    }
  }
}
