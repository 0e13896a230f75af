package org.panelbreaks.summary;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Tables.Judged;
import org.panelbreaks.inference.Tables.RankedCandidate;

/**
 * Bai and Perron's tests as xtbreak tabulates them, and the dates by their number as strucchange
 * does.
 */
final class SupFSection {
  /** Half a screen. */
  private static final int MOST_ROWS = 24;

  /** Enough for criteria that are logs of a variance, and differ little in a large panel. */
  private static final int CRITERION_DECIMALS = 4;

  private final Fit fit;
  private final Page page;
  private final double alpha;
  private final boolean flipped;

  private record Line(String name, Judged test, int date) {}

  private SupFSection(Fit fit, Page page) {
    this.fit = fit;
    this.page = page;
    alpha = ((Number) fit.settings().get("alpha")).doubleValue();
    flipped = ((Number) fit.settings().get("draws")).intValue() > 0;
  }

  static void write(Fit fit, Page page) {
    if (!fit.table(Tables.SupF.class).isEmpty()) {
      new SupFSection(fit, page).write();
    }
  }

  private void write() {
    List<Line> maxima = new ArrayList<>();
    fit.table(Tables.DoubleMax.class)
        .forEach(
            row ->
                maxima.add(
                    new Line(
                        "udmax".equals(row.test()) ? "UDmax" : "WDmax", row.value(), Tables.NONE)));
    Line unweighted = maxima.get(0);
    fit.table(Tables.SupF.class)
        .forEach(
            row -> maxima.add(new Line("supF(" + row.nBreaks() + ")", row.value(), Tables.NONE)));
    List<Line> sequence =
        fit.table(Tables.Sequential.class).stream()
            .map(
                row ->
                    new Line(
                        "F(" + (row.nBreaks() + 1) + "|" + row.nBreaks() + ")",
                        row.value(),
                        row.date()))
            .toList();
    page.heading("No break, against some");
    page.table(grid(maxima), "sup_f");
    page.heading("Some breaks, against one more");
    page.table(grid(sequence), "sequential");
    page.text(
        "The columns 10%, 5% and 1% are asymptotic critical values. "
            + count(unweighted, sequence));
    maxima.addAll(sequence);
    page.text(trust(maxima));
    writeCandidates();
  }

  private Grid<Line> grid(List<Line> lines) {
    return new Grid<>(lines, MOST_ROWS)
        .text("Test", Line::name)
        .number("Statistic", line -> Words.statistic(line.test().statistic()))
        .number("10%", line -> Words.statistic(line.test().critical10()))
        .number("5%", line -> Words.statistic(line.test().critical5()))
        .number("1%", line -> Words.statistic(line.test().critical1()))
        .number("p (tables)", line -> Words.pValue(line.test().pAsymptotic()))
        .number("p (flips)", line -> flipped ? Words.pValue(line.test().pValue()) : "")
        .text("New date", line -> page.date(line.date()));
  }

  private String count(Line unweighted, List<Line> sequence) {
    if (fit.settings().containsKey("dates") || fit.settings().containsKey("n_breaks")) {
      return "The breaks of the fit below were asked for.";
    }
    int breaks = fit.breaks().size();
    boolean lenient = breaks > 0 && !rejects(sequence.get(breaks - 1));
    String text =
        "At "
            + (lenient ? "10%, since nothing rejects at 5%," : Words.percent(alpha))
            + " the sequence finds "
            + (breaks == 0 ? "no break" : Words.count(breaks, "break"))
            + ".";
    if (breaks < sequence.size() && sequence.get(breaks).date() == Tables.NONE && breaks > 0) {
      text += " No regime has room for another, unless `trimming` is lowered.";
    }
    if (breaks == 0 && rejects(unweighted)) {
      return text
          + " Yet UDmax rejects, as it does where a change is later undone: look at supF, and set"
          + " `n_breaks`.";
    }
    List<String> later =
        sequence.stream().skip(breaks).filter(this::rejects).map(Line::name).toList();
    return later.isEmpty()
        ? text
        : text + " It stops there, although " + String.join(" and ", later) + " would reject.";
  }

  private boolean rejects(Line line) {
    return line.test().pValue() <= alpha;
  }

  private String trust(List<Line> lines) {
    if (!flipped) {
      return "The tables take errors to be as the variance describes them, and no few units or"
          + " periods to dominate. On real panels they often reject a true null, which the"
          + " default sign flips guard against.";
    }
    List<String> apart =
        lines.stream()
            .filter(
                line ->
                    Double.isFinite(line.test().pAsymptotic())
                        && line.test().pAsymptotic() <= alpha != rejects(line))
            .map(Line::name)
            .toList();
    return apart.isEmpty()
        ? null
        : "The two p-values disagree on "
            + String.join(", ", apart)
            + ". Trust the flips: they keep the data's own serial correlation, unequal units and"
            + " sample size, of which the tables know nothing.";
  }

  private void writeCandidates() {
    List<RankedCandidate> rows = fit.table(RankedCandidate.class);
    int decimals = 1 + Words.decimals(rows.stream().mapToDouble(row -> row.candidate().loss()));
    page.heading("Dates by number of breaks");
    page.table(
        new Grid<>(rows, MOST_ROWS)
            .number("Breaks", row -> String.valueOf(row.candidate().nBreaks()))
            .number("SSR", row -> Words.fixed(row.candidate().loss(), 0, decimals))
            .number("BIC", row -> Words.fixed(row.bic(), 1, CRITERION_DECIMALS))
            .number("LWZ", row -> Words.fixed(row.lwz(), 1, CRITERION_DECIMALS))
            .text(
                "Dates",
                row ->
                    IntStream.of(row.candidate().dates())
                        .mapToObj(page::date)
                        .collect(Collectors.joining(", "))),
        "candidates");
    page.text(
        "BIC would choose "
            + fit.glance().get("breaks_bic")
            + ", and LWZ "
            + fit.glance().get("breaks_lwz")
            + ". Both take the errors as independent, and choose too many where they are not.");
  }
}
