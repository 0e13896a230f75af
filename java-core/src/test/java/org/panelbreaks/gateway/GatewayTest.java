package org.panelbreaks.gateway;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.panel.Refusals.assertMentions;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.panelbreaks.panel.Column;

class GatewayTest {
  private static final String JOB = "test";
  private static final int WAIT = 60_000;
  private static final int PERIODS = 20;

  /** Enough for several blocks of rows. */
  private static final int UNITS = 3500;

  private static final int ROWS = UNITS * PERIODS;

  // Codes run against the core's order: time code 0 is 2019, and unit code 0 is the highest.
  private final int[] unit = IntStream.range(0, ROWS).map(row -> row / PERIODS).toArray();
  private final int[] time = IntStream.range(0, ROWS).map(row -> row % PERIODS).toArray();
  private final double[] ids = IntStream.range(0, UNITS).mapToDouble(code -> -code).toArray();
  private final double[] x = new Random(1).doubles(ROWS).toArray();
  private final double[] y = new Random(2).doubles(ROWS, -0.1, 0.1).toArray();

  GatewayTest() {
    for (int row = 0; row < ROWS; row++) {
      y[row] += unit[row] + x[row] * (2019 - time[row] >= 2008 ? 3 : 1);
    }
    y[5] = Double.NaN;
  }

  @AfterEach
  void release() {
    Gateway.release(JOB);
  }

  private static JsonObject request(String options) {
    JsonObject request =
        parse(
            """
            {"op": "cce_breaks", "formula": "y ~ x",
             "unit": {"name": "id", "codes": "unit", "numbers": "ids"},
             "time": {"name": "año", "codes": "time"},
             "outcome": {"name": "y", "array": "y"},
             "regressors": [{"name": "x", "array": "x"}]}
            """);
    List<Integer> years = IntStream.range(0, PERIODS).mapToObj(code -> 2019 - code).toList();
    request.getAsJsonObject("time").add("values", Json.of(years));
    request.add("options", parse("{\"averages\": false, \"trim\": null, " + options + "}"));
    return request;
  }

  private static JsonObject parse(String text) {
    return JsonParser.parseString(text).getAsJsonObject();
  }

  private JsonObject runInMemory(JsonObject request) {
    Gateway.release(JOB);
    Gateway.putInts(JOB, "unit", unit);
    Gateway.putInts(JOB, "time", time);
    Gateway.putDoubles(JOB, "ids", ids);
    Gateway.putDoubles(JOB, "x", x);
    Gateway.putDoubles(JOB, "y", y);
    Gateway.start(JOB, request.toString());
    return parse(Gateway.poll(JOB, WAIT));
  }

  private static Answer answer(JsonObject state) {
    assertEquals("done", Json.text(state, "state"), state::toString);
    return new Answer(state.getAsJsonObject("result"), name -> Gateway.doubles(JOB, name));
  }

  @Test
  void answersInTheRequestsCodesAndRowOrder() {
    Answer answer = answer(runInMemory(request("\"n_breaks\": 1")));

    assertArrayEquals(new double[] {2019 - 2008}, answer.numbers("breaks", "date"));
    assertArrayEquals(new double[] {1, 3}, answer.numbers("estimates", "estimate"), 0.01);
    double[] fitted = answer.part("rows", "fitted");
    double[] residuals = answer.part("rows", "residuals");
    assertArrayEquals(y, fitted, 0.3);
    for (int row = 0; row < ROWS; row++) {
      assertEquals(y[row], fitted[row] + residuals[row], 1e-9);
    }
    assertFalse(Json.has(answer.result().getAsJsonObject("rows"), "differenced_fitted"));
    assertArrayEquals(fitted, predict(answer, fitted), 1e-9);
  }

  /** The predictor's formula, as docs/gateway.md gives it, on the rows that were used. */
  private double[] predict(Answer answer, double[] used) {
    double[] unitClass = answer.part("predictor", "unit_class");
    double[] cells = answer.part("predictor", "cells");
    double[] slopes = answer.part("predictor", "slopes");
    double[] loadings = answer.part("predictor", "loadings");
    double[] factors = answer.part("predictor", "factors");
    double[] predicted = new double[ROWS];
    for (int row = 0; row < ROWS; row++) {
      int cell = (int) cells[(int) unitClass[unit[row]] * PERIODS + time[row]];
      predicted[row] = Double.isNaN(used[row]) ? Double.NaN : x[row] * slopes[cell];
      for (int k = 0; k < factors.length / PERIODS; k++) {
        predicted[row] += loadings[k * UNITS + unit[row]] * factors[k * PERIODS + time[row]];
      }
    }
    return predicted;
  }

  @Test
  void filesAndThreadsChangeNothing(@TempDir Path folder) throws IOException {
    JsonObject request = request("\"dates\": \"2008\"");
    request.addProperty("threads", 1);
    JsonObject inMemory = runInMemory(request);
    Map<String, double[]> expected = new LinkedHashMap<>();
    for (String name : inMemory.getAsJsonObject("arrays").keySet()) {
      expected.put(name, Gateway.doubles(JOB, name));
    }
    Gateway.release(JOB);

    request.addProperty("threads", 3);
    request.add("files", Json.of(writeInputs(folder)));
    Gateway.start(JOB, request.toString());
    JsonObject viaFiles = parse(Gateway.poll(JOB, WAIT));

    assertEquals(inMemory, viaFiles);
    ByteBuffer output =
        ByteBuffer.wrap(Files.readAllBytes(folder.resolve("out"))).order(ByteOrder.LITTLE_ENDIAN);
    expected.forEach(
        (name, values) -> {
          JsonObject place = viaFiles.getAsJsonObject("arrays").getAsJsonObject(name);
          double[] written = new double[place.get("length").getAsInt()];
          output.position(place.get("offset").getAsInt()).asDoubleBuffer().get(written);
          assertArrayEquals(values, written, name);
        });
  }

  private Map<String, Object> writeInputs(Path folder) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(40 * ROWS).order(ByteOrder.LITTLE_ENDIAN);
    Map<String, Object> places = new LinkedHashMap<>();
    Map.of("unit", unit, "time", time)
        .forEach(
            (name, values) -> {
              places.put(name, Map.of("type", "int", "offset", bytes.position(), "length", ROWS));
              Arrays.stream(values).forEach(bytes::putInt);
            });
    Map.of("ids", ids, "x", x, "y", y)
        .forEach(
            (name, values) -> {
              places.put(
                  name,
                  Map.of("type", "double", "offset", bytes.position(), "length", values.length));
              Arrays.stream(values).forEach(bytes::putDouble);
            });
    Path input = Files.write(folder.resolve("in"), bytes.array());
    return Map.of("input", input, "output", folder.resolve("out"), "arrays", places);
  }

  @Test
  void aMistakeIsAnInputErrorAndTheNextCallWorks() {
    JsonObject state = runInMemory(request("\"dates\": [2008, 1990]"));
    assertEquals("input", Json.text(state, "kind"));
    assertMentions(Json.text(state, "message"), "`dates` has 1990", "`año`");
    assertFalse(state.has("trace"));
    assertTrue(Gateway.poll(JOB, 0).chars().allMatch(letter -> letter < 128));
    assertEquals(
        1, answer(runInMemory(request("\"dates\": 2008"))).numbers("breaks", "date").length);
  }

  @Test
  void callsAreSafeToRepeat() {
    Gateway.start(JOB, "{\"op\": \"version\"}");
    String state = Gateway.poll(JOB, WAIT);
    Gateway.start(JOB, "{\"op\": \"other\"}");
    assertEquals(state, Gateway.poll(JOB, 0));
    assertEquals(state, Gateway.call("{\"op\": \"version\"}"));
    Gateway.release(JOB);
    Gateway.release(JOB);
    Gateway.cancel(JOB);
    assertEquals(Job.CANCELLED, Gateway.poll(JOB, 0));
  }

  @Test
  void theCalendarGivesPositionsByCode() {
    String state =
        Gateway.call(
            "{\"op\": \"calendar\", \"time\": {\"name\": \"t\", \"values\": [\"2021Q1\", \"2020Q1\","
                + " \"2020Q2\"]}}");
    assertEquals(
        parse("{\"positions\": [4, 0, 1], \"step\": \"3 months\"}"), parse(state).get("result"));
  }

  @Test
  void aBrokenRequestIsAnInternalErrorWithATrace() {
    JsonObject state = parse(Gateway.call("{}"));
    assertEquals("internal", Json.text(state, "kind"));
    assertMentions(Json.text(state, "trace"), "lacks the field op", "Request");
  }

  @Test
  void aRunningJobReportsItsStageAndCanBeCancelled() {
    Semaphore reached = new Semaphore(0);
    Semaphore resume = new Semaphore(0);
    Job job =
        startReading(
            () -> {
              reached.release();
              resume.acquireUninterruptibly();
            });
    reached.acquireUninterruptibly();
    assertMentions(job.poll(0), "\"running\"", "Laying out the panel");
    job.cancel();
    resume.release(ROWS);
    assertEquals(Job.CANCELLED, job.poll(WAIT));
  }

  @Test
  void runningOutOfMemoryHasAKindOfItsOwn() {
    Job job =
        startReading(
            () -> {
              throw new OutOfMemoryError();
            });
    assertEquals("memory", Json.text(parse(job.poll(WAIT)), "kind"));
  }

  /** Starts a fit that does this whenever it reads a block of the outcome. */
  private Job startReading(Runnable action) {
    Job job = new Job();
    job.put("unit", Column.of(unit));
    job.put("time", Column.of(time));
    job.put("ids", Column.of(ids));
    job.put("x", Column.of(x));
    job.put(
        "y",
        new Column() {
          @Override
          public int length() {
            return ROWS;
          }

          @Override
          public void read(int from, int count, double[] into) {
            action.run();
            System.arraycopy(y, from, into, 0, count);
          }
        });
    job.start(request("\"n_breaks\": 1").toString());
    return job;
  }
}
