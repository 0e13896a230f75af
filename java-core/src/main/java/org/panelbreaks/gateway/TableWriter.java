package org.panelbreaks.gateway;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.AbstractList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.panelbreaks.inference.Tables;

/**
 * Writes a list of records as a table: a column for each component, named in snake case, with
 * nested records flattened. Indices of units, periods and known groups become the request's codes.
 */
final class TableWriter {
  private static final Set<String> TIMES =
      Set.of("start", "end", "date", "date_low", "date_high", "time");
  private static final Set<String> GROUPS = Set.of("group", "from_group", "to_group");

  private final Reply reply;
  private final Codes codes;

  /** Without codes, every integer is written as it is. */
  TableWriter(Reply reply, Codes codes) {
    this.reply = reply;
    this.codes = codes;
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
      return reply.column(name, "boolean", 1, row -> flag ? 1 : 0);
    } else if (value instanceof Number number) {
      boolean whole = value instanceof Integer || value instanceof Long;
      return reply.column(name, whole ? "integer" : "number", 1, row -> number.doubleValue());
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
    } else if (type == boolean.class) {
      return reply.column(name, "boolean", values.size(), row -> (Boolean) values.get(row) ? 1 : 0);
    }
    return reply.column(
        name, "number", values.size(), row -> ((Number) values.get(row)).doubleValue());
  }

  private JsonObject integers(String name, List<Object> values) {
    if (codes != null && TIMES.contains(name)) {
      return coded(name, "time", values, codes.periods()::code);
    } else if (codes != null && "unit".equals(name)) {
      return coded(name, "unit", values, unit -> codes.units().code(unit));
    } else if (codes != null && codes.groups() != null && GROUPS.contains(name)) {
      return coded(name, "group", values, group -> codes.groups().applyAsInt(group - 1));
    }
    return coded(name, "integer", values, IntUnaryOperator.identity());
  }

  private JsonObject coded(String name, String type, List<Object> values, IntUnaryOperator code) {
    // An order of -1 is a real value of the moving average, not a blank.
    boolean blanks = !"value".equals(name);
    return reply.column(
        name,
        type,
        values.size(),
        row -> {
          int value = (Integer) values.get(row);
          return blanks && value == Tables.NONE ? Double.NaN : code.applyAsInt(value);
        });
  }

  private String labels(int[] dates) {
    return IntStream.of(dates).mapToObj(codes.periods()::label).collect(Collectors.joining(", "));
  }

  /** A view, so that a long table is read only as it is sent, and on all threads. */
  private static List<Object> values(RecordComponent component, List<?> rows) {
    Method accessor = component.getAccessor();
    return new AbstractList<>() {
      @Override
      public Object get(int row) {
        try {
          return accessor.invoke(rows.get(row));
        } catch (ReflectiveOperationException failure) {
          throw new IllegalStateException(failure);
        }
      }

      @Override
      public int size() {
        return rows.size();
      }
    };
  }

  static String snakeCase(String camel) {
    return camel.replaceAll("[A-Z]|[0-9]+", "_$0").toLowerCase(Locale.ROOT);
  }
}
