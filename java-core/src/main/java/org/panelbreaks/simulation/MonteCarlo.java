package org.panelbreaks.simulation;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;

/**
 * Draws, fits and scores the replications of a study.
 *
 * <p>A study runs whole, or in parts on other machines that {@link #merge} joins. The figures are
 * the same to the last bit either way.
 */
public final class MonteCarlo {

  /** A round figure: workers then idle for about an eighth of the study at most. */
  private static final int PARTS_PER_WORKER = 8;

  /** A workstation's cores, for an executor that does not tell. */
  private static final int ASSUMED_WORKERS = 8;

  /** A round cap, since each part is a call that checks the whole study again. */
  private static final int MOST_PARTS = 1024;

  private final Study study;
  private final List<Cell> cells;

  /**
   * One metric of one cell. A cell in which every replication failed has one row, with no metric.
   *
   * @param reps the replications that gave this metric a value
   * @param failed the cell's replications that gave no fit
   */
  public record Row(
      String design,
      String method,
      String estimator,
      int n,
      int t,
      double sigma,
      int trueBreaks,
      int group,
      String metric,
      double value,
      double mcError,
      int reps,
      int failed) {}

  /** The figures, and a warning for each cell with failures. */
  public record Result(List<Row> rows, List<Note> notes) {}

  private MonteCarlo(Study study) {
    this.study = study;
    cells = study.cells().stream().flatMap(List::stream).toList();
  }

  /**
   * Checks a study.
   *
   * @param arguments those of {@code monte_carlo}, but for {@code options}
   * @param options the estimator's arguments, which override the design's
   */
  public static MonteCarlo of(Options arguments, Options options) {
    return new MonteCarlo(Study.of(arguments, options));
  }

  /** Enough parts to keep this many workers evenly busy; 0 workers means an unknown number. */
  public int partsFor(int workers) {
    long wanted = (long) PARTS_PER_WORKER * (workers > 0 ? workers : ASSUMED_WORKERS);
    return (int) Math.min(panels(), Math.min(wanted, MOST_PARTS));
  }

  public Result run(Run run) {
    return summarise(replicate(0, 1, run));
  }

  /** Runs one of several parts, counted from 0. Parts take panels in turn, so they cost alike. */
  public byte[] runPart(int part, int parts, Run run) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(bytes)) {
      out.writeInt(part);
      out.writeInt(parts);
      for (Tally tally : replicate(part, parts, run)) {
        tally.write(out);
      }
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return bytes.toByteArray();
  }

  /** Joins the results of all parts, in their order. */
  public Result merge(List<byte[]> parts) {
    List<Tally> tallies = emptyTallies();
    for (int part = 0; part < parts.size(); part++) {
      try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(parts.get(part)))) {
        if (in.readInt() != part || in.readInt() != parts.size()) {
          throw new IllegalStateException("The study's parts are incomplete or out of order.");
        }
        for (Tally tally : tallies) {
          tally.read(in);
        }
      } catch (IOException cutShort) {
        throw new UncheckedIOException(cutShort);
      }
    }
    return summarise(tallies);
  }

  private int panels() {
    return study.cells().size() * study.reps();
  }

  private List<Tally> emptyTallies() {
    return cells.stream().map(cell -> new Tally(study.reps())).toList();
  }

  private List<Tally> replicate(int part, int parts, Run run) {
    int count = (int) (((long) panels() - part + parts - 1) / parts);
    int atOnce = Math.min(count, run.threads());
    Limits.requireMemory(
        atOnce * cells.stream().mapToDouble(cell -> cell.setup().bytes()).max().orElseThrow(),
        "Fitting " + atOnce + " panels at once",
        "Lower `threads`.");
    List<Tally> tallies = emptyTallies();
    run.begin("Replications", count);
    run.forEach(
        count,
        task -> {
          int panel = part + task * parts;
          int setup = panel / study.reps();
          int replication = panel % study.reps();
          List<Cell> own = study.cells().get(setup);
          Sample sample = own.get(0).setup().draw(study.seed(), replication);
          for (int c = 0; c < own.size(); c++) {
            fit(own.get(c), sample, replication, tallies.get(setup * own.size() + c), run.serial());
          }
          run.step();
        });
    return tallies;
  }

  private void fit(Cell cell, Sample sample, int replication, Tally tally, Run run) {
    try {
      Fit fit = cell.estimator().fit(sample.panel(cell.call().formula()), run, study.detail());
      Scores scores = new Scores(cell.options(), study.detail());
      cell.setup().design().score(sample, fit, scores);
      tally.add(replication, scores);
    } catch (CancellationException stop) {
      throw stop;
    } catch (PanelException refusal) {
      tally.fail(1, replication, refusal.getMessage());
    } catch (RuntimeException fault) {
      tally.fail(1, replication, "A fault in panelbreaks, which we ask you to report: " + fault);
    }
  }

  private Result summarise(List<Tally> tallies) {
    List<Row> rows = new ArrayList<>();
    List<Note> notes = new ArrayList<>();
    for (int c = 0; c < cells.size(); c++) {
      Cell cell = cells.get(c);
      Tally tally = tallies.get(c);
      List<Metric> metrics = tally.metrics();
      for (Metric metric : metrics) {
        rows.add(row(cell, metric, tally.values(metric), tally.failed()));
      }
      if (metrics.isEmpty()) {
        Metric none = new Metric(null, Tables.NONE, Summary.MEAN);
        rows.add(row(cell, none, new double[0], tally.failed()));
      }
      if (tally.failed() > 0) {
        notes.add(
            Note.doubt(
                (tally.failed() + " of " + Note.count(study.reps(), "replication"))
                    + (" failed (" + cell.describe() + "), and the metrics leave them out.")
                    + (" The first failure: " + tally.firstMessage())));
      }
    }
    return new Result(List.copyOf(rows), List.copyOf(notes));
  }

  private static Row row(Cell cell, Metric metric, double[] values, int failed) {
    Summary.Figure figure =
        values.length == 0
            ? new Summary.Figure(Double.NaN, Double.NaN)
            : metric.summary().of(values);
    Scenario scenario = cell.setup().scenario();
    return new Row(
        cell.setup().design().name(),
        cell.method(),
        cell.call().estimator(),
        scenario.n(),
        scenario.t(),
        scenario.sigma(),
        scenario.trueBreaks(),
        metric.group(),
        metric.name(),
        figure.value(),
        figure.error(),
        values.length,
        failed);
  }
}
