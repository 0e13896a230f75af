package org.panelbreaks.summary;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Periods;

/** A fit in words and small tables, which stay short however many regimes or units there are. */
public final class FitSummary {
  private static final String VERDICT = "Verdict:";

  /** About three lines of names. */
  private static final int NAMED_INSTRUMENTS = 30;

  private FitSummary() {}

  /** The summary of a fit to this panel, with the fit's own notes. */
  public static List<Block> of(Fit fit, Panel panel) {
    return of(fit, panel, null, fit.notes());
  }

  /** The summary with these notes, under the formula as the user wrote it, which may be null. */
  public static List<Block> of(Fit fit, Panel panel, String formula, List<Note> notes) {
    return of(fit, Schema.Keys.of(panel), panel.periods(), panel.units()::text, formula, notes);
  }

  /** The same for data that may lie anywhere. */
  public static List<Block> of(Fit fit, UnitSource source, String formula, List<Note> notes) {
    Schema schema = source.schema();
    return of(fit, schema.keys(), schema.periods(), source::unitLabel, formula, notes);
  }

  private static List<Block> of(
      Fit fit,
      Schema.Keys keys,
      Periods periods,
      IntFunction<String> units,
      String formula,
      List<Note> notes) {
    Page page = new Page(fit, keys, periods);
    page.heading(fit.signature().title());
    page.text(formula);
    List<String> description = new ArrayList<>(fit.description());
    List<String> verdict = description.stream().filter(line -> line.startsWith(VERDICT)).toList();
    description.removeAll(verdict);
    page.text(String.join(" ", description));
    page.text(sample(fit, keys.unit(), periods.name(), page));
    if (!fit.instruments().isEmpty()) {
      page.text("Instruments: " + Words.list(fit.instruments(), NAMED_INSTRUMENTS) + ".");
    }
    verdict.forEach(page::text);
    GroupSection.write(fit, units, page);
    BreakSection.write(fit, page);
    ViewSection.write(fit, page);
    SupFSection.write(fit, page);
    CoefficientSection.write(fit, page);
    TestSection.write(fit, page);
    writeNotes(notes, page);
    return page.blocks();
  }

  private static String sample(Fit fit, String unit, String time, Page page) {
    List<Tables.Estimate> dated =
        fit.estimates().stream().filter(row -> row.start() != Tables.NONE).toList();
    String span =
        dated.isEmpty()
            ? ""
            : " from "
                + page.date(dated.stream().mapToInt(Tables.Estimate::start).min().orElseThrow())
                + " to "
                + page.date(dated.stream().mapToInt(Tables.Estimate::end).max().orElseThrow());
    return String.format(
        "Sample: %s, with %s%s and %s%s%s.",
        count(fit, "row"),
        count(fit, "unit"),
        named(unit),
        count(fit, "period"),
        named(time),
        span);
  }

  /** The column's name in brackets, unless it would add nothing. */
  private static String named(String column) {
    return List.of("unit", "period", "time", Labels.SERIES).contains(column)
        ? ""
        : " (" + column + ")";
  }

  private static String count(Fit fit, String noun) {
    return Words.count(((Number) fit.glance().get(noun + "s")).longValue(), noun);
  }

  private static void writeNotes(List<Note> notes, Page page) {
    if (notes.isEmpty()) {
      return;
    }
    page.heading("Notes");
    notes.stream().filter(Note::warning).forEach(note -> page.text("Warning: " + note.text()));
    notes.stream().filter(note -> !note.warning()).forEach(note -> page.text(note.text()));
  }
}
