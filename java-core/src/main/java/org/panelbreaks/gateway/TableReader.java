package org.panelbreaks.gateway;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.panelbreaks.held.OtherErrors;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Periods;

/** Reads a table that {@link TableWriter} wrote for an earlier request back into records. */
final class TableReader {
  private final Periods calendar;
  private final Map<String, double[]> numbers = new HashMap<>();
  private final Map<String, List<String>> texts = new HashMap<>();
  private int rows;

  /** Takes the columns. {@code indices} has, by type of code, what each code stands for today. */
  TableReader(
      Request request, JsonArray columns, Periods calendar, Map<String, int[]> indices, Run run) {
    this.calendar = calendar;
    for (JsonElement element : columns) {
      JsonObject column = element.getAsJsonObject();
      String name = Json.text(column, "name");
      if (Json.has(column, "array")) {
        double[] values = request.array(Json.text(column, "array")).toArray(run);
        int[] index = indices.get(Json.text(column, "type"));
        numbers.put(name, index == null ? values : decoded(values, index));
        rows = values.length;
      } else {
        List<?> cells = (List<?>) Json.plain(column.get("text"));
        texts.put(name, cells.stream().map(String.class::cast).toList());
      }
    }
  }

  private static double[] decoded(double[] codes, int[] index) {
    double[] decoded = codes.clone();
    for (int row = 0; row < codes.length; row++) {
      if (!Double.isNaN(codes[row])) {
        decoded[row] = index[(int) codes[row]];
        if (decoded[row] < 0) {
          throw OtherErrors.changedData("they lack one of its units, periods or groups");
        }
      }
    }
    return decoded;
  }

  /** The first value of a column of numbers. */
  double number(String name) {
    return numbers.get(name)[0];
  }

  <R extends Record> List<R> read(Class<R> type) {
    RecordComponent[] components = type.getRecordComponents();
    List<List<?>> columns = Stream.of(components).<List<?>>map(this::values).toList();
    try {
      Constructor<R> constructor =
          type.getConstructor(
              Stream.of(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
      List<R> records = new ArrayList<>();
      for (int row = 0; row < rows; row++) {
        int at = row;
        records.add(constructor.newInstance(columns.stream().map(c -> c.get(at)).toArray()));
      }
      return records;
    } catch (ReflectiveOperationException failure) {
      throw new IllegalStateException(failure);
    }
  }

  /** A column that the table lacks is blank. */
  private List<?> values(RecordComponent component) {
    String name = TableWriter.snakeCase(component.getName());
    Class<?> type = component.getType();
    if (type.isRecord()) {
      return read(type.asSubclass(Record.class));
    } else if (type == String.class) {
      return texts.getOrDefault(name, Collections.nCopies(rows, null));
    } else if (type == int[].class) {
      Map<String, Integer> periods = new HashMap<>();
      IntStream.range(0, calendar.size())
          .forEach(period -> periods.put(calendar.label(period), period));
      return texts.get(name).stream().map(labels -> dates(labels, periods)).toList();
    }
    double[] column = numbers.get(name);
    return IntStream.range(0, rows)
        .mapToObj(row -> typed(column == null ? Double.NaN : column[row], type))
        .toList();
  }

  private static Object typed(double value, Class<?> type) {
    if (type == int.class) {
      return Double.isNaN(value) ? Tables.NONE : (int) value;
    }
    return type == boolean.class ? (Object) (value > 0) : (Object) value;
  }

  /** A label may itself hold a comma, so pieces are joined until they name a period. */
  private static int[] dates(String labels, Map<String, Integer> periods) {
    IntStream.Builder dates = IntStream.builder();
    String label = "";
    for (String piece : Objects.requireNonNullElse(labels, "").split(", ")) {
      label = label.isEmpty() ? piece : label + ", " + piece;
      if (periods.containsKey(label)) {
        dates.add(periods.get(label));
        label = "";
      }
    }
    if (!label.isEmpty()) {
      throw OtherErrors.changedData("they have no period " + label);
    }
    return dates.build().toArray();
  }
}
