package org.panelbreaks.paper;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.paper.FitFacts.Fact;
import org.panelbreaks.paper.FitFacts.Topic;
import org.panelbreaks.paper.Sheet.Entry;
import org.panelbreaks.paper.Sheet.Side;

/** Fits side by side, as a journal prints them: a column for each regime and for each change. */
public final class BreakTable {
  private final List<FitColumns> fits;
  private final Decimals decimals;
  private final Stars stars;
  private final Set<String> variables = new LinkedHashSet<>();
  private final Map<String, String> labels = new HashMap<>();

  private BreakTable(List<PlainFit> given, Options options) {
    boolean changes = options.flag("changes", true);
    fits = given.stream().map(fit -> new FitColumns(fit, changes)).toList();
    decimals = Decimals.of(options);
    stars = Stars.of(options);
    given.forEach(fit -> fit.estimates().forEach(row -> variables.add(row.variable())));
    readLabels(options);
  }

  /**
   * Lays the fits out under these names, of which any may be empty. The options are {@code stars},
   * {@code digits}, {@code labels} and {@code changes}.
   */
  public static Sheet of(List<PlainFit> fits, List<String> names, Options options) {
    return new BreakTable(fits, options).sheet(names);
  }

  private void readLabels(Options options) {
    Object given = options.has("labels") ? options.raw("labels") : Map.of();
    if (!(given instanceof Map<?, ?> pairs
        && pairs.values().stream().allMatch(String.class::isInstance))) {
      throw options.refusal("labels", "text, named by the variables that it stands for");
    }
    pairs.forEach((name, label) -> labels.put((String) name, (String) label));
    Set<String> known = new LinkedHashSet<>(variables);
    fits.forEach(columns -> known.add(columns.fit().outcome()));
    for (String name : labels.keySet()) {
      if (!known.contains(name)) {
        throw new PanelException(
            ("`labels` names `" + name + "`, which no fit has. They have `")
                + (String.join("`, `", known) + "`."));
      }
    }
  }

  private Sheet sheet(List<String> names) {
    List<List<String>> headings = headings(names);
    List<Side> sides = new ArrayList<>(List.of(Side.LEFT));
    sides.addAll(Collections.nCopies(headings.size(), Side.CENTER));
    List<String> titles = new ArrayList<>(List.of(""));
    boolean alone = fits.size() == 1 && names.get(0).isEmpty();
    headings.forEach(path -> titles.add(title(path, alone)));

    List<List<Fact>> facts = fits.stream().map(FitFacts::of).toList();
    List<List<List<Entry>>> blocks =
        List.of(
            coefficients(),
            rows(facts, Topic.DATES),
            Stream.concat(rows(facts, Topic.SAMPLE).stream(), rows(facts, Topic.MODEL).stream())
                .toList(),
            rows(facts, Topic.TESTS));
    return new Sheet(
        sides,
        titles,
        head(headings, alone),
        blocks.stream().filter(block -> !block.isEmpty()).toList(),
        notes());
  }

  /** For each column, its fit's name and then its own headings. */
  private List<List<String>> headings(List<String> names) {
    List<List<String>> headings = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    for (int f = 0; f < fits.size(); f++) {
      String name = names.get(f).isEmpty() ? "(" + (f + 1) + ")" : names.get(f);
      if (!taken.add(name)) {
        throw new PanelException("Two fits are named \"" + name + "\". Give each its own name.");
      }
      String outcome = (names.get(f).isEmpty() ? " " : ": ") + label(fits.get(f).fit().outcome());
      String title = outcomes().size() > 1 ? name + outcome : name;
      for (int column = 0; column < fits.get(f).size(); column++) {
        headings.add(
            Stream.concat(Stream.of(title), fits.get(f).headings(column).stream()).toList());
      }
    }
    return headings;
  }

  private static String title(List<String> path, boolean alone) {
    return Stream.of(alone ? "" : path.get(0), path.get(1), path.get(2) + " " + path.get(3))
        .map(Sheet::oneLine)
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining(": "));
  }

  /** A row for each level that has any text. Neighbours that agree down to it share a cell. */
  private static List<List<Entry>> head(List<List<String>> headings, boolean alone) {
    List<List<Entry>> head = new ArrayList<>();
    for (int level = alone ? 1 : 0; level < headings.get(0).size(); level++) {
      List<Entry> row = new ArrayList<>(List.of(Entry.BLANK));
      int first = 0;
      for (int next = 1; next <= headings.size(); next++) {
        List<String> path = headings.get(first).subList(0, level + 1);
        if (next == headings.size() || !headings.get(next).subList(0, level + 1).equals(path)) {
          row.add(new Entry(path.get(level), 0, next - first));
          first = next;
        }
      }
      if (row.stream().anyMatch(entry -> !entry.text().isEmpty())) {
        head.add(row);
      }
    }
    return head;
  }

  private List<List<Entry>> coefficients() {
    List<List<Entry>> rows = new ArrayList<>();
    for (String variable : variables) {
      List<Entry> estimates = new ArrayList<>(List.of(Entry.of(label(variable))));
      List<Entry> errors = new ArrayList<>(List.of(Entry.BLANK));
      for (FitColumns fit : fits) {
        for (int column = 0; column < fit.size(); column++) {
          Interval value = fit.value(column, variable);
          estimates.add(value == null ? Entry.BLANK : starred(value));
          errors.add(Entry.of(value == null ? "" : decimals.inBrackets(value.stdError())));
        }
      }
      Collections.addAll(rows, estimates, errors);
    }
    return rows;
  }

  private Entry starred(Interval value) {
    String text = decimals.write(value.estimate(), value.stdError());
    return new Entry(text, stars.count(value.pValue()), 1);
  }

  private List<List<Entry>> rows(List<List<Fact>> facts, Topic topic) {
    List<String> order = new ArrayList<>();
    for (List<Fact> own : facts) {
      // A row that earlier fits lack follows the row that it follows in its own fit.
      int place = 0;
      for (Fact fact : own.stream().filter(each -> each.topic() == topic).toList()) {
        if (!order.contains(fact.label())) {
          order.add(place, fact.label());
        }
        place = order.indexOf(fact.label()) + 1;
      }
    }
    List<List<Entry>> rows = new ArrayList<>();
    for (String label : order) {
      List<Entry> row = new ArrayList<>(List.of(Entry.of(label)));
      for (int f = 0; f < fits.size(); f++) {
        row.addAll(entries(facts.get(f), label, fits.get(f).size()));
      }
      rows.add(row);
    }
    return rows;
  }

  /** One fit's part of a row. Facts whose columns overlap share a cell. */
  private static List<Entry> entries(List<Fact> facts, String label, int width) {
    List<Entry> entries = new ArrayList<>();
    int filled = 0;
    for (Fact fact :
        facts.stream()
            .filter(each -> each.label().equals(label))
            .sorted(Comparator.comparingInt(each -> each.reach().first()))
            .toList()) {
      int first = fact.reach().first();
      int end = Math.max(filled, first + fact.reach().count());
      if (first < filled) {
        Entry last = entries.remove(entries.size() - 1);
        entries.add(new Entry(last.text() + "; " + fact.text(), 0, last.span() + end - filled));
      } else {
        entries.addAll(Collections.nCopies(first - filled, Entry.BLANK));
        entries.add(new Entry(fact.text(), 0, end - first));
      }
      filled = end;
    }
    entries.addAll(Collections.nCopies(width - filled, Entry.BLANK));
    return entries;
  }

  /** Each is short, since a line of LaTeX's table does not wrap. */
  private List<String> notes() {
    List<String> notes = new ArrayList<>();
    if (outcomes().size() == 1) {
      notes.add("Dependent variable: " + Sheet.oneLine(outcomes().get(0)) + ".");
    }
    boolean tests = fits.stream().anyMatch(columns -> !columns.fit().tests().isEmpty());
    notes.add("Standard errors in parentheses" + (tests ? ", p-values in brackets." : "."));
    if (fits.stream().anyMatch(columns -> !columns.fit().breaks().isEmpty())) {
      notes.add("A break's date is the first period of the new regime.");
    }
    notes.addAll(stars.notes());
    return notes;
  }

  private List<String> outcomes() {
    return fits.stream().map(columns -> label(columns.fit().outcome())).distinct().toList();
  }

  private String label(String variable) {
    return labels.getOrDefault(variable, variable);
  }
}
