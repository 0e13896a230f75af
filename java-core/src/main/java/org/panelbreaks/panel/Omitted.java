package org.panelbreaks.panel;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * How many of a table's rows lack a unit or period, and how many of the others lack a weight,
 * cluster or known group. The counts of a table's parts add up.
 *
 * @param placed the rows that have both a unit and a period
 * @param lacks those without a unit or period first
 */
public record Omitted(String unit, String time, long placed, List<Lack> lacks)
    implements Serializable {

  /**
   * The rows without a value of some column.
   *
   * @param firstRow -1 where rows have no order
   */
  record Lack(String columns, long rows, int firstRow) implements Serializable {}

  public Omitted plus(Omitted other) {
    List<Lack> sums = new ArrayList<>();
    for (Lack lack : lacks) {
      sums.add(new Lack(lack.columns, lack.rows + other.lacks.get(sums.size()).rows, -1));
    }
    return new Omitted(unit, time, placed + other.placed, sums);
  }

  /** A note on each kind. Refuses a table of which nothing is left. */
  public List<Note> notes() {
    if (placed == 0) {
      throw new PanelException(
          String.format(
              "There are no rows with a value of both `%s` and `%s`. Check the data and any filter"
                  + " on it.",
              unit, time));
    }
    for (Lack lack : lacks.subList(1, lacks.size())) {
      if (lack.rows == placed) {
        throw new PanelException(
            lack.columns + " is missing in every row. Fill it in, or fit without it.");
      }
    }
    return lacks.stream().filter(lack -> lack.rows > 0).map(Omitted::note).toList();
  }

  private static Note note(Lack lack) {
    boolean one = lack.rows == 1;
    String place = (one ? " (row " : " (the first is row ") + (lack.firstRow + 1) + ")";
    return Note.info(
        String.format(
            one
                ? "%s has no value of %s%s, and counts as missing."
                : "%s have no value of %s%s, and count as missing.",
            Note.count(lack.rows, "row"),
            lack.columns,
            lack.firstRow < 0 ? "" : place));
  }
}
