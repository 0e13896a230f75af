package org.panelbreaks.paper;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** A sheet as a pipe table, which has one row of headings and no spans. */
final class MarkdownSheet {
  /** What GitHub or Pandoc would read as markup. */
  private static final Pattern MARKUP = Pattern.compile("[\\\\`*_\\[\\]<>|$~&^@]|(?<=-)-");

  private static final List<String> RULES = List.of(":--", ":-:", "--:");

  private MarkdownSheet() {}

  static String write(Sheet sheet) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(escaped(sheet.titles()));
    rows.add(sheet.sides().stream().map(side -> RULES.get(side.ordinal())).toList());
    sheet.grid().forEach(row -> rows.add(escaped(row)));
    StringBuilder text = new StringBuilder();
    for (List<String> row : sheet.padded(rows)) {
      text.append("| ").append(String.join(" | ", row)).append(" |\n");
    }
    if (!sheet.notes().isEmpty()) {
      text.append('\n').append(String.join(" ", escaped(sheet.notes()))).append('\n');
    }
    return text.toString();
  }

  private static List<String> escaped(List<String> cells) {
    return cells.stream()
        .map(cell -> MARKUP.matcher(Sheet.oneLine(cell)).replaceAll("\\\\$0"))
        .toList();
  }
}
