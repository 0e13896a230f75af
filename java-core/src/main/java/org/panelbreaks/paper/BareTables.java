package org.panelbreaks.paper;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Tables.Estimate;
import org.panelbreaks.panel.Options;
import org.panelbreaks.paper.Sheet.Side;

/** The tables of {@code to_latex} and {@code to_markdown}: numbers, with nothing beneath. */
public final class BareTables {
  private BareTables() {}

  /** A column of a fit's table. Its values are Doubles, text, or null where missing. */
  public record Listed(String name, boolean numeric, List<Object> values) {}

  /** A row for each variable, with its standard errors beneath, and a column for each regime. */
  public static Sheet byRegime(PlainFit fit, Options options) {
    Decimals decimals = Decimals.of(options);
    boolean groups = fit.hasGroups();
    Map<String, Map<String, Interval>> columns = new LinkedHashMap<>();
    for (Estimate row : fit.estimates()) {
      String title =
          (groups ? fit.groupTitle(row.group()) + ": " : "") + fit.span(row.start(), row.end());
      columns.computeIfAbsent(title, key -> new LinkedHashMap<>()).put(row.variable(), row.value());
    }
    List<List<String>> rows = new ArrayList<>();
    for (String variable : fit.estimates().stream().map(Estimate::variable).distinct().toList()) {
      List<String> values = new ArrayList<>(List.of(variable));
      List<String> errors = new ArrayList<>(List.of(""));
      for (Map<String, Interval> column : columns.values()) {
        Interval value = column.get(variable);
        values.add(value == null ? "" : decimals.write(value.estimate()));
        errors.add(value == null ? "" : decimals.inBrackets(value.stdError()));
      }
      Collections.addAll(rows, values, errors);
    }
    List<String> titles = new ArrayList<>(List.of(""));
    titles.addAll(columns.keySet());
    List<Side> sides = new ArrayList<>(Collections.nCopies(titles.size(), Side.RIGHT));
    sides.set(0, Side.LEFT);
    return Sheet.simple(sides, titles, rows);
  }

  /** Any table, column for column. */
  public static Sheet listing(List<Listed> columns, Options options) {
    Decimals decimals = Decimals.of(options);
    List<List<String>> rows = new ArrayList<>();
    for (int row = 0; row < columns.get(0).values().size(); row++) {
      List<String> cells = new ArrayList<>();
      for (Listed column : columns) {
        Object value = column.values().get(row);
        cells.add(
            value instanceof Double number
                ? decimals.write(number)
                : value == null ? "" : value.toString());
      }
      rows.add(cells);
    }
    return Sheet.simple(
        columns.stream().map(column -> column.numeric() ? Side.RIGHT : Side.LEFT).toList(),
        columns.stream().map(Listed::name).toList(),
        rows);
  }
}
