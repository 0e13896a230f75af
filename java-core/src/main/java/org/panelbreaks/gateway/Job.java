package org.panelbreaks.gateway;

import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Column;
import org.panelbreaks.panel.PanelException;

/** One request's life: its inputs, its thread, its progress, and how it ended. */
final class Job {
  static final String CANCELLED = "{\"state\":\"cancelled\"}";

  /** Made in advance, since there may be no room for it later. */
  private static final String OUT_OF_MEMORY =
      Json.write(
          error(
              "memory",
              "Java ran out of memory: its heap is "
                  + Runtime.getRuntime().maxMemory() / 1_000_000
                  + " MB."));

  /** A round figure: this many rows hold tens of megabytes, which are worth a collection. */
  private static final int LARGE_ARRAY = 500_000;

  private final Map<String, Column> inputs = new ConcurrentHashMap<>();
  private final Map<String, double[]> unfetched = new HashMap<>();
  private final AtomicBoolean started = new AtomicBoolean();
  private final CountDownLatch ended = new CountDownLatch(1);
  private volatile Run run = Run.onThreads(1);
  private volatile RemoteTable table;
  private volatile boolean cancelled;
  private volatile boolean large;
  private volatile List<Outputs> outputs = List.of();
  private volatile String finalState;

  void put(String name, Column values) {
    inputs.put(name, values);
  }

  void put(RemoteTable remote) {
    table = remote;
  }

  void start(String request) {
    if (started.compareAndSet(false, true)) {
      Thread thread = new Thread(() -> execute(request), "panelbreaks-job");
      thread.setDaemon(true);
      thread.start();
    }
  }

  /** Does the work on this thread. Whatever goes wrong becomes the final state. */
  void execute(String request) {
    String state = OUT_OF_MEMORY;
    try {
      state = Json.write(answer(request));
    } catch (CancellationException stopped) {
      state = CANCELLED;
    } catch (PanelException mistake) {
      state = Json.write(error("input", mistake.getMessage()));
    } catch (UncheckedIOException failure) {
      state = Json.write(fileFailure(failure));
    } catch (RuntimeException | Error failure) {
      state = ranOutOfMemory(failure) ? OUT_OF_MEMORY : Json.write(internal(failure));
    } finally {
      inputs.clear();
      finalState = state;
      ended.countDown();
    }
  }

  String poll(int waitMillis) {
    try {
      if (ended.await(waitMillis, TimeUnit.MILLISECONDS)) {
        return finalState;
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
    Run.Progress progress = run.progress();
    JsonObject state = Json.object("state", "running", "stage", progress.stage());
    state.addProperty("done", progress.done());
    state.addProperty("total", progress.total());
    if (run.notice() != null) {
      state.addProperty("notice", run.notice());
    }
    return Json.write(state);
  }

  /** An array is let go once it is fetched, and computed again if it is fetched again. */
  synchronized double[] output(String name) {
    if (!unfetched.containsKey(name)) {
      unfetched.putAll(Outputs.toArrays(outputs, name, run));
    }
    return unfetched.remove(name);
  }

  /** Whether the job ended with long output arrays, and so had a large panel. */
  boolean isLarge() {
    return large;
  }

  void cancel() {
    cancelled = true;
    run.cancel();
  }

  private JsonObject answer(String text) {
    Reply reply = new Reply();
    JsonObject state = Json.object("state", "done");
    try (Request request = new Request(text, inputs, table)) {
      run = request.newRun();
      if (cancelled) {
        run.cancel();
      }
      run.checkCancelled();
      state.add("result", Operations.answer(request, reply, run));
      List<Outputs> arrays = reply.outputs();
      large = arrays.stream().anyMatch(array -> array.length() >= LARGE_ARRAY);
      if (request.outputFile() == null) {
        outputs = arrays;
      } else {
        ArrayFile.write(request.outputFile(), arrays, run);
      }
      state.add("arrays", ArrayFile.layout(arrays));
    }
    return state;
  }

  /** Closing a resource or linking a lambda on a full heap wraps the error in another. */
  private static boolean ranOutOfMemory(Throwable failure) {
    return failure != null
        && (failure instanceof OutOfMemoryError || ranOutOfMemory(failure.getCause()));
  }

  private static JsonObject fileFailure(UncheckedIOException failure) {
    JsonObject state =
        error(
            "input",
            "A temporary file could not be used ("
                + failure.getCause()
                + "). Free some space in the temporary folder, or set TMPDIR to another.");
    state.addProperty("of_files", true);
    return state;
  }

  private static JsonObject internal(Throwable bug) {
    StringWriter trace = new StringWriter();
    bug.printStackTrace(new PrintWriter(trace));
    JsonObject state = error("internal", bug.toString());
    state.addProperty("trace", trace.toString());
    return state;
  }

  private static JsonObject error(String kind, String message) {
    return Json.object("state", "error", "kind", kind, "message", message);
  }
}
