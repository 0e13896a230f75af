package org.panelbreaks.summary;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.panelbreaks.summary.Block.Align;

/** Builds a table from records, column by column. A column with nothing in it is left out. */
final class Grid<R> {
  private final List<R> shown;
  private final int leftOff;
  private final List<String> header = new ArrayList<>();
  private final List<Align> align = new ArrayList<>();
  private final List<List<String>> cells = new ArrayList<>();
  private final List<List<String>> keys = new ArrayList<>();

  /** Shows at most this many of the records. */
  Grid(List<R> records, int most) {
    shown = records.subList(0, Math.min(most, records.size()));
    leftOff = records.size() - shown.size();
    for (int row = 0; row < shown.size(); row++) {
      cells.add(new ArrayList<>());
      keys.add(new ArrayList<>());
    }
  }

  /** A leading column, which is blank where it and the keys before it repeat the row above. */
  Grid<R> key(String name, Function<R, String> cell) {
    List<String> values = new ArrayList<>();
    for (int row = 0; row < shown.size(); row++) {
      String value = cell.apply(shown.get(row));
      keys.get(row).add(value);
      values.add(row > 0 && keys.get(row).equals(keys.get(row - 1)) ? "" : value);
    }
    return add(name, Align.LEFT, values);
  }

  Grid<R> text(String name, Function<R, String> cell) {
    return add(name, Align.LEFT, shown.stream().map(cell).toList());
  }

  Grid<R> number(String name, Function<R, String> cell) {
    return add(name, Align.RIGHT, shown.stream().map(cell).toList());
  }

  int leftOff() {
    return leftOff;
  }

  Block.Table build() {
    return new Block.Table(
        List.copyOf(header), List.copyOf(align), cells.stream().map(List::copyOf).toList());
  }

  private Grid<R> add(String name, Align side, List<String> values) {
    if (!values.stream().allMatch(String::isEmpty)) {
      header.add(name);
      align.add(side);
      for (int row = 0; row < values.size(); row++) {
        cells.get(row).add(values.get(row));
      }
    }
    return this;
  }
}
