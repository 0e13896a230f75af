package org.panelbreaks.paper;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * A table of plain text, laid out but not yet in any format.
 *
 * @param titles one for each column, for formats that have a single row of headings
 * @param head the rows of headings, whose cells may span columns
 * @param blocks groups of rows, with a rule between them
 */
public record Sheet(
    List<Side> sides,
    List<String> titles,
    List<List<Entry>> head,
    List<List<List<Entry>>> blocks,
    List<String> notes) {

  /** Where a column's text lies. */
  public enum Side {
    LEFT,
    CENTER,
    RIGHT
  }

  /** One cell, with its stars of significance and the number of columns that it spans. */
  public record Entry(String text, int stars, int span) {
    static final Entry BLANK = of("");

    /** A line break would end a row in Markdown, and a blank line is an error in LaTeX. */
    public Entry {
      text = oneLine(text);
    }

    static Entry of(String text) {
      return new Entry(text, 0, 1);
    }
  }

  /** A sheet with one row of headings, and no spans or notes. */
  static Sheet simple(List<Side> sides, List<String> titles, List<List<String>> rows) {
    List<List<Entry>> body = rows.stream().map(Sheet::entries).toList();
    return new Sheet(sides, titles, List.of(entries(titles)), List.of(body), List.of());
  }

  /** The rows beneath the headings, with a cell for each column. A span fills its first. */
  public List<List<String>> grid() {
    List<List<String>> rows = new ArrayList<>();
    for (List<Entry> row : blocks.stream().flatMap(List::stream).toList()) {
      List<String> cells = new ArrayList<>();
      for (Entry entry : row) {
        cells.add(entry.text() + "*".repeat(entry.stars()));
        cells.addAll(Collections.nCopies(entry.span() - 1, ""));
      }
      rows.add(cells);
    }
    return rows;
  }

  /** The cells filled with spaces to their columns' widths, so that the source reads as a table. */
  List<List<String>> padded(List<List<String>> rows) {
    int[] widths = new int[sides.size()];
    for (List<String> row : rows) {
      for (int c = 0; row.size() == widths.length && c < widths.length; c++) {
        widths[c] = Math.max(widths[c], width(row.get(c)));
      }
    }
    List<List<String>> filled = new ArrayList<>();
    for (List<String> row : rows) {
      List<String> cells = new ArrayList<>(row);
      for (int c = 0; row.size() == widths.length && c < widths.length; c++) {
        String room = " ".repeat(widths[c] - width(row.get(c)));
        cells.set(c, sides.get(c) == Side.RIGHT ? room + row.get(c) : row.get(c) + room);
      }
      filled.add(cells);
    }
    return filled;
  }

  static String oneLine(String text) {
    return text.replaceAll("[\\s\\p{Cc}\\p{Z}]+", " ").strip();
  }

  private static List<Entry> entries(List<String> texts) {
    return texts.stream().map(Entry::of).toList();
  }

  private static int width(String text) {
    return text.codePointCount(0, text.length());
  }
}
