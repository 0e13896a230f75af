package org.panelbreaks.spark;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.panel.Periods;

/** Evaluates a formula's expressions, in the form of docs/gateway.md, on the rows of one piece. */
final class Expressions {
  private static final Map<String, DoubleUnaryOperator> FUNCTIONS =
      Map.of("log", StrictMath::log, "exp", StrictMath::exp, "sqrt", Math::sqrt);

  private static final Map<String, DoubleBinaryOperator> OPERATORS =
      Map.of(
          "+", (a, b) -> a + b,
          "-", (a, b) -> a - b,
          "*", (a, b) -> a * b,
          "/", (a, b) -> a / b,
          "^", (a, b) -> a == 1 ? 1 : StrictMath.pow(a, b),
          "in", (a, b) -> Double.isNaN(a) ? a : Double.isNaN(b) || a == b ? 1 : 0);

  private final Function<String, double[]> columns;
  private final int[] units;
  private final int[] times;
  private final Periods periods;
  private final Map<Object, double[]> known = new HashMap<>();
  private final Map<Long, int[]> earlierRows = new HashMap<>();

  /** Takes each row's unit and its code in the periods, which are negative where missing. */
  Expressions(Function<String, double[]> columns, int[] units, int[] times, Periods periods) {
    this.columns = columns;
    this.units = units;
    this.times = times;
    this.periods = periods;
  }

  /** Equal expressions give the same array. */
  double[] of(Object expression) {
    return known.computeIfAbsent(expression, any -> lagged(expression, 0));
  }

  /** Lags add up before a row is looked for, so that l(l(x)) needs no row between. */
  private double[] lagged(Object expression, long lag) {
    if (expression instanceof List<?> call && List.of("l", "d").contains(call.get(0))) {
      double[] earlier = lagged(call.get(1), lag + ((Number) call.get(2)).longValue());
      return "l".equals(call.get(0)) ? earlier : combined("-", lagged(call.get(1), lag), earlier);
    }
    double[] values = plain(expression);
    if (lag == 0) {
      return values;
    }
    int[] rows = earlierRows.computeIfAbsent(lag, this::rowsBefore);
    return byRow(row -> rows[row] < 0 ? Double.NaN : values[rows[row]]);
  }

  private double[] plain(Object expression) {
    if (expression instanceof String name) {
      return columns.apply(name);
    }
    if (!(expression instanceof List<?> call)) {
      double constant = expression == null ? Double.NaN : ((Number) expression).doubleValue();
      return byRow(row -> constant);
    }
    double[] first = lagged(call.get(1), 0);
    if (call.size() > 2) {
      return combined(call.get(0), first, lagged(call.get(2), 0));
    }
    DoubleUnaryOperator function = FUNCTIONS.get(call.get(0));
    return byRow(row -> function.applyAsDouble(first[row]));
  }

  private double[] combined(Object name, double[] left, double[] right) {
    DoubleBinaryOperator operator = OPERATORS.get(name);
    return byRow(row -> operator.applyAsDouble(left[row], right[row]));
  }

  private double[] byRow(IntToDoubleFunction value) {
    double[] values = new double[units.length];
    Arrays.setAll(values, value);
    return values;
  }

  /** For each row, that of the same unit so many periods before, or -1. */
  private int[] rowsBefore(long lag) {
    long[] positions = IntStream.range(0, periods.size()).mapToLong(periods::position).toArray();
    int[] before = new int[positions.length];
    Arrays.setAll(before, t -> Arrays.binarySearch(positions, positions[t] - lag));
    int[] placed = Indices.where(units.length, row -> units[row] >= 0 && times[row] >= 0);
    long[] byUnit =
        IntStream.of(placed).mapToLong(r -> (long) units[r] << 32 | r).sorted().toArray();
    int[] rows = Indices.map(units, any -> -1);
    int[] lastIn = Indices.map(before, any -> -1);
    for (int from = 0, to = 0; from < byUnit.length; from = to) {
      int unit = units[(int) byUnit[from]];
      for (; to < byUnit.length && units[(int) byUnit[to]] == unit; to++) {
        lastIn[periods.period(times[(int) byUnit[to]])] = (int) byUnit[to];
      }
      for (int k = from; k < to; k++) {
        int period = before[periods.period(times[(int) byUnit[k]])];
        boolean has = period >= 0 && lastIn[period] >= 0 && units[lastIn[period]] == unit;
        rows[(int) byUnit[k]] = has ? lastIn[period] : -1;
      }
    }
    return rows;
  }
}
