package org.panelbreaks.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;

/** The engine's promises: the same figures however the work is split, and no silent failure. */
class MonteCarloTest {
  private static final Options CELL =
      DesignsTest.size("qian-su-1d", 40, 6).with("true_breaks", 1).with("reps", 9);
  private static final Options GRID =
      CELL.with("t", List.of(3, 6, 8)).with("method", List.of("published", "calibrated"));

  private static MonteCarlo.Result run(Options arguments, Options options) {
    return MonteCarlo.of(arguments, options).run(Run.onThreads(1));
  }

  private static double value(MonteCarlo.Result result, String metric) {
    return result.rows().stream().filter(r -> metric.equals(r.metric())).toList().get(0).value();
  }

  @Test
  void threadsAndPartsChangeNothing() {
    // Three breaks do not fit in three periods, so failures are merged too.
    MonteCarlo study = MonteCarlo.of(GRID, Options.none().with("n_breaks", 3));
    MonteCarlo.Result whole = study.run(Run.onThreads(1));
    assertEquals(2, whole.notes().size());
    assertEquals(whole, study.run(Run.onThreads(5)));
    for (int parts : new int[] {1, 4, study.partsFor(1000)}) {
      List<byte[]> results =
          IntStream.range(0, parts)
              .mapToObj(part -> study.runPart(part, parts, Run.onThreads(2)))
              .toList();
      assertEquals(whole, study.merge(results));
    }
  }

  @Test
  void otherCellsChangeNothingButTheSeedDoes() {
    List<MonteCarlo.Row> alone = run(CELL, Options.none()).rows();
    assertTrue(run(GRID, Options.none()).rows().containsAll(alone));
    assertNotEquals(alone, run(CELL.with("seed", 1), Options.none()).rows());
  }

  @Test
  void aCellThatAlwaysFailsKeepsARow() {
    MonteCarlo.Result result = run(CELL, Options.none().with("n_breaks", 7));
    assertEquals(1, result.rows().size());
    assertNull(result.rows().get(0).metric());
    assertEquals(9, result.rows().get(0).failed());
    assertTrue(result.notes().get(0).text().contains("n_breaks"), result.notes().toString());
  }

  @Test
  void fixedDatesAreTimesOfTheSimulatedPanel() {
    assertEquals(1, value(run(CELL, Options.none().with("dates", 4)), "exact_dates"));
    assertEquals(0, value(run(CELL, Options.none().with("dates", 5)), "exact_dates"));
  }

  @Test
  void diagnosticsOnlyAddMetrics() {
    MonteCarlo.Result full = run(CELL.with("diagnostics", true), Options.none());
    assertTrue(full.rows().containsAll(run(CELL, Options.none()).rows()));
    assertTrue(value(full, "date_coverage") > 0.5);
  }

  @Test
  void cancellingStopsTheStudy() {
    Run run = Run.onThreads(2);
    MonteCarlo study = MonteCarlo.of(CELL.with("reps", 200_000), Options.none());
    CompletableFuture.runAsync(
        () -> {
          while (run.progress().done() == 0) {
            Thread.onSpinWait();
          }
          run.cancel();
        });
    assertThrows(CancellationException.class, () -> study.run(run));
    assertEquals(200_000, run.progress().total());
  }
}
