package org.panelbreaks.gateway;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Panel;

/**
 * Writes a list of records as a table: a column for each component, named in snake case, with
 * nested records flattened. Indices of units, periods and known groups become the request's codes.
 */
final class TableWriter {
  private static final Set<String> TIMES =
      Set.of("start", "end", "date", "date_low", "date_high", "time");
  private static final Set<String> GROUPS = Set.of("group", "from_group", "to_group");

  private final Reply reply;
  private final Panel panel;

  /** Without a panel, every integer is written as it is. */
  TableWriter(Reply reply, Panel panel) {
    this.reply = reply;
    this.panel = panel;
  }

  /** The table's columns, but for those named. */
  JsonArray write(Class<? extends Record> type, List<?> rows, Set<String> omitted) {
    JsonArray columns = new JsonArray();
    for (RecordComponent component : type.getRecordComponents()) {
      String name = snakeCase(component.getName());
      if (omitted.contains(name)) {
        continue;
      }
      List<Object> values = values(component, rows);
      if (component.getType().isRecord()) {
        columns.addAll(write(component.getType().asSubclass(Record.class), values, omitted));
      } else {
        columns.add(column(name, component.getType(), values));
      }
    }
    return columns;
  }

  /** A column of one value, typed by that value. */
  JsonObject single(String name, Object value) {
    if (value instanceof Boolean flag) {
      return reply.column(name, "boolean", new double[] {flag ? 1 : 0});
    } else if (value instanceof Number number) {
      boolean whole = value instanceof Integer || value instanceof Long;
      return reply.column(name, whole ? "integer" : "number", new double[] {number.doubleValue()});
    }
    JsonArray text = new JsonArray();
    text.add(Json.of(value));
    return Reply.column(name, "text", text);
  }

  private JsonObject column(String name, Class<?> type, List<Object> values) {
    if (type == String.class) {
      return Reply.column(name, "text", Json.of(values));
    } else if (type == int[].class) {
      return Reply.textColumn(name, values.stream().map(dates -> labels((int[]) dates)).toList());
    } else if (type == int.class) {
      return integers(name, values);
    }
    double[] numbers = new double[values.size()];
    for (int row = 0; row < numbers.length; row++) {
      Object value = values.get(row);
      numbers[row] =
          value instanceof Number number ? number.doubleValue() : (Boolean) value ? 1 : 0;
    }
    return reply.column(name, type == boolean.class ? "boolean" : "number", numbers);
  }

  private JsonObject integers(String name, List<Object> values) {
    if (panel != null && TIMES.contains(name)) {
      return coded(name, "time", values, panel.periods()::code);
    } else if (panel != null && "unit".equals(name)) {
      return coded(name, "unit", values, panel.units()::code);
    } else if (panel != null && panel.knownGroups() != null && GROUPS.contains(name)) {
      return coded(name, "group", values, group -> panel.knownGroups().labels().code(group - 1));
    }
    return coded(name, "integer", values, IntUnaryOperator.identity());
  }

  private JsonObject coded(String name, String type, List<Object> values, IntUnaryOperator code) {
    // An order of -1 is a real value of the moving average, not a blank.
    boolean blanks = !"value".equals(name);
    double[] codes = new double[values.size()];
    for (int row = 0; row < codes.length; row++) {
      int value = (Integer) values.get(row);
      codes[row] = blanks && value == Tables.NONE ? Double.NaN : code.applyAsInt(value);
    }
    return reply.column(name, type, codes);
  }

  private String labels(int[] dates) {
    return IntStream.of(dates).mapToObj(panel.periods()::label).collect(Collectors.joining(", "));
  }

  private static List<Object> values(RecordComponent component, List<?> rows) {
    List<Object> values = new ArrayList<>(rows.size());
    try {
      for (Object row : rows) {
        values.add(component.getAccessor().invoke(row));
      }
    } catch (ReflectiveOperationException failure) {
      throw new IllegalStateException(failure);
    }
    return values;
  }

  private static String snakeCase(String camel) {
    StringBuilder snake = new StringBuilder();
    for (char letter : camel.toCharArray()) {
      snake.append(Character.isUpperCase(letter) ? "_" : "").append(Character.toLowerCase(letter));
    }
    return snake.toString();
  }
}
