package org.panelbreaks.pins;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.panelbreaks.gateway.Gateway;

/**
 * The seeded panel and the request that a case such as {@code 60x10 gaps iv {effects: unit}}
 * describes: units by periods, then traits, then the estimator's arguments. It draws its own data,
 * so that no change to the core can move them.
 */
final class PinPanel {
  private static final int FIRST_YEAR = 2001;

  private final String estimator;
  private final List<String> traits;
  private final JsonObject options;
  private final int units;
  private final int periods;
  private final Random random;
  private final List<Cell> cells = new ArrayList<>();

  private record Cell(int unit, int period, double y, double x, double w, double[] others) {}

  /** The places in a cell's {@code others}. */
  private enum Other {
    Z,
    Z2,
    LAG,
    LAG2,
    WEIGHT
  }

  PinPanel(String estimator, String description) {
    this.estimator = estimator;
    int brace = description.indexOf('{');
    traits = List.of(description.substring(0, brace).trim().split(" "));
    options = JsonParser.parseString(description.substring(brace)).getAsJsonObject();
    String[] size = traits.get(0).split("x");
    units = Integer.parseInt(size[0]);
    periods = Integer.parseInt(size[1]);
    random = new Random(traits.toString().hashCode());
    double[] shocks = IntStream.range(0, periods).mapToDouble(t -> normal()).toArray();
    for (int unit = 0; unit < units; unit++) {
      drawUnit(unit, shocks);
    }
    Collections.shuffle(cells, random);
  }

  private boolean has(String trait) {
    return traits.contains(trait);
  }

  private double normal() {
    return random.nextGaussian();
  }

  private void drawUnit(int unit, double[] shocks) {
    double effect = normal();
    double shift = normal();
    double loading = has("factor") ? 1 + 0.5 * normal() : 0.5;
    double loadingOfX = has("factor") ? 1 + 0.5 * normal() : 0.3;
    double ownSlope = "cce_breaks".equals(estimator) ? 0.2 * normal() : 0;
    int first = 0;
    int last = periods - 1;
    if (has("staggered")) {
      first = random.nextInt(3) == 0 ? random.nextInt(periods / 3 + 1) : 0;
      last -= random.nextInt(4) == 0 ? random.nextInt(periods / 4 + 1) : 0;
    } else if (has("sparse")) {
      int span = periods / 4;
      int start = random.nextInt(periods + span - 5) - span + 3;
      first = Math.max(0, start);
      last = Math.min(last, start + span - 1);
    }
    double lag = 2 * effect + normal();
    double lag2 = 2 * effect + normal();
    for (int t = 0; t < periods; t++) {
      double error = (has("noisy") ? 1.5 : 0.5) * normal();
      double z = normal();
      double z2 = normal();
      double x = z + 0.5 * z2 + 0.5 * normal() + 0.3 * effect + loadingOfX * shocks[t];
      x += has("iv") ? 0.5 * error : 0;
      double level = effect + (has("shift") && t >= periods / 2 ? shift : 0);
      x += has("shift") ? 0.5 * level : 0;
      double w = normal();
      double y = level + loading * shocks[t] + (slope(unit, t) + ownSlope) * x + error;
      y += (has("one") ? 0 : 0.5 * w) + (has("lag") ? 0.4 * lag : 0);
      double[] others = {z, z2, lag, lag2, 0.5 + 2 * random.nextDouble()};
      boolean absent = has("gaps") && random.nextInt(25) == 0 || has("hole") && t == 3;
      boolean blank = has("gaps") && random.nextInt(50) == 0;
      if (t >= first && t <= last && !absent) {
        cells.add(new Cell(unit, t, y, blank ? Double.NaN : x, w, others));
      }
      lag2 = lag;
      lag = y;
    }
  }

  private double slope(int unit, int period) {
    boolean late = period >= periods / 2;
    if (has("calm") || "effect_breaks".equals(estimator)) {
      return 1;
    } else if ("regrouped_breaks".equals(estimator)) {
      return late ? (unit % 5 < 2 ? 3 : 0.5) : group(unit) == 0 ? 1 : -1;
    } else if ("grouped_breaks".equals(estimator) && group(unit) == 1) {
      return period >= periods / 3 ? -1 : 0;
    }
    return 1 + (late ? 0.7 : 0) - (has("twice") && period >= 3 * periods / 4 ? 1 : 0);
  }

  private static int group(int unit) {
    return unit % 3 == 0 ? 1 : 0;
  }

  /** Hands the arrays to a job, and gives its request. */
  JsonObject send(String job) {
    JsonObject request = new JsonObject();
    request.addProperty("op", estimator);
    request.add("options", options);
    request.add("unit", key(job, "unit", Cell::unit));
    JsonObject time = key(job, "time", Cell::period);
    JsonArray years = new JsonArray();
    IntStream.range(0, periods)
        .filter(t -> !has("hole") || t != 3)
        .forEach(t -> years.add(FIRST_YEAR + t));
    time.add("values", years);
    request.add("time", time);
    request.add("outcome", column(job, "y", Cell::y));
    JsonArray regressors = new JsonArray();
    JsonArray instruments = new JsonArray();
    if (has("lag")) {
      regressors.add(lagged(column(job, "l(y)", other(Other.LAG)), 1));
      instruments.add(lagged(column(job, "l(y, 2)", other(Other.LAG2)), 2));
    }
    JsonObject x = column(job, "x", Cell::x);
    regressors.add(x);
    instruments.add(has("iv") ? column(job, "z", other(Other.Z)) : x);
    if (has("over")) {
      instruments.add(column(job, "z2", other(Other.Z2)));
    }
    if (!has("one")) {
      JsonObject w = column(job, "w", Cell::w);
      regressors.add(w);
      instruments.add(w);
    }
    request.add("regressors", regressors);
    if (has("iv") || has("lag") && !"effect_breaks".equals(estimator)) {
      request.add("instruments", instruments);
    }
    request.addProperty("intercept", !has("origin"));
    if (has("weights")) {
      request.add("weights", column(job, "size", other(Other.WEIGHT)));
    }
    if (has("cluster")) {
      // Sizes 1, 3, 5 and so on, whose units do not lie side by side.
      request.add("cluster", key(job, "region", c -> (int) Math.sqrt(c.unit() * 7919L % units)));
    }
    if (has("known")) {
      request.add("known_groups", key(job, "kind", cell -> group(cell.unit())));
    }
    return request;
  }

  private static ToDoubleFunction<Cell> other(Other which) {
    return cell -> cell.others()[which.ordinal()];
  }

  private JsonObject column(String job, String name, ToDoubleFunction<Cell> value) {
    Gateway.putDoubles(job, name, cells.stream().mapToDouble(value).toArray());
    JsonObject column = new JsonObject();
    column.addProperty("name", name);
    column.addProperty("array", name);
    return column;
  }

  private static JsonObject lagged(JsonObject column, int lag) {
    column.addProperty("shifted", true);
    column.addProperty("outcome_lag", lag);
    return column;
  }

  private JsonObject key(String job, String name, ToIntFunction<Cell> value) {
    int[] values = cells.stream().mapToInt(value).toArray();
    int[] distinct = IntStream.of(values).distinct().sorted().toArray();
    Gateway.putInts(
        job, name, IntStream.of(values).map(v -> Arrays.binarySearch(distinct, v)).toArray());
    Gateway.putDoubles(job, name + "s", IntStream.of(distinct).asDoubleStream().toArray());
    JsonObject key = new JsonObject();
    key.addProperty("name", name);
    key.addProperty("codes", name);
    key.addProperty("numbers", name + "s");
    return key;
  }
}
