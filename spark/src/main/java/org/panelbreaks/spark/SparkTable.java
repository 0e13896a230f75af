package org.panelbreaks.spark;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.gateway.RemoteTable;
import org.panelbreaks.held.ClusterWays;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Calendar;
import org.panelbreaks.panel.CalendarVisits;
import org.panelbreaks.panel.IndexChecks;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Periods;
import org.panelbreaks.panel.Rows;
import org.panelbreaks.panel.TimeRows;

/** A Spark frame as a table that the gateway can fit. */
final class SparkTable implements RemoteTable {
  private final Dataset<Row> frame;
  private final Jobs jobs;
  private Gathering gathered;
  private Recipe opened;
  private ResultFrames results;

  SparkTable(Dataset<Row> frame, Jobs jobs) {
    this.frame = frame;
    this.jobs = jobs;
  }

  @Override
  public Survey gather(Columns wanted, Run run) {
    run.begin("Gathering each cluster's rows", 0);
    FrameColumns columns = FrameColumns.of(frame.schema(), wanted);
    gathered = new Gathering(jobs, frame, columns, run);
    Map<String, List<Object>> distinct = new HashMap<>();
    for (int key = FrameColumns.TIME; key < columns.keys().size(); key++) {
      Names labels = gathered.census().labels().get(key);
      if (key == columns.cluster() || key == columns.secondCluster()) {
        continue;
      }
      if (labels.size() > Limits.PERIODS) {
        throw new PanelException(
            "`%s` has too many values: the limit is %s. %s"
                .formatted(
                    columns.name(key),
                    Limits.PERIODS,
                    key == FrameColumns.TIME ? Calendar.FINE_TIME : "Name a column with fewer."));
      }
      List<Object> values = IntStream.range(0, labels.size()).mapToObj(labels::value).toList();
      if (values.stream().anyMatch(value -> value instanceof Double real && real.isInfinite())) {
        throw new PanelException(
            "`" + columns.name(key) + "` has an infinite value. Correct or drop those rows.");
      }
      distinct.put(columns.name(key), values);
    }
    return new Survey(gathered.census().rows(), gathered.units(), distinct);
  }

  private static JavaRDD<CodedPiece> coded(Gathering table) {
    FrameColumns columns = table.columns();
    List<Names> labels = table.census().labels();
    return table.pieces().map(piece -> new CodedPiece(piece, columns, labels));
  }

  @Override
  public TimeRows timeRows() {
    return new SparkTimeRows(jobs, coded(gathered), gathered.census().rows(), gathered.units());
  }

  private record SparkTimeRows(Jobs jobs, JavaRDD<CodedPiece> pieces, long rows, long units)
      implements TimeRows {
    @Override
    public CalendarVisits visits(int[] order, Run run) {
      return jobs.reduce(
          pieces,
          piece -> piece.timeRows().visits(order, Run.onThreads(1)),
          CalendarVisits::plus,
          run);
    }

    @Override
    public Repeat repeat(Periods periods, int period, Run run) {
      Repeat found =
          jobs.reduce(
              pieces,
              piece -> piece.timeRows().repeat(periods, period, Run.onThreads(1)),
              (first, other) -> first,
              run);
      return new Repeat(found.unit(), found.firstCode(), found.secondCode(), null);
    }
  }

  @Override
  public List<double[]> levels(
      Periods periods, int[] timeCodes, List<?> factors, List<?> others, Run run) {
    run.begin("Finding the factors' levels", 0);
    return jobs.reduce(
        coded(gathered),
        piece -> {
          Expressions values = piece.expressions(periods, timeCodes);
          List<double[]> needed = others.stream().map(values::of).toList();
          int[] complete =
              Indices.where(
                  piece.times().length,
                  row -> needed.stream().noneMatch(column -> Double.isNaN(column[row])));
          return factors.stream()
              .map(values::of)
              .map(column -> levels(IntStream.of(complete).mapToDouble(row -> column[row] + 0)))
              .toList();
        },
        (one, other) ->
            IntStream.range(0, one.size())
                .mapToObj(
                    k ->
                        levels(
                            Stream.of(one.get(k), other.get(k)).flatMapToDouble(DoubleStream::of)))
                .toList(),
        run);
  }

  private static double[] levels(DoubleStream values) {
    return values
        .filter(value -> !Double.isNaN(value))
        .distinct()
        .sorted()
        .limit(Gathering.MOST_LEVELS)
        .toArray();
  }

  @Override
  public Opened open(Recipe recipe, Run run) {
    Periods periods = recipe.periods();
    FrameColumns columns = gathered.columns();
    Rows.requireWithinLimits(
        periods,
        gathered.units(),
        gathered.census().rows(),
        recipe.regressors().size(),
        recipe.instruments().size());
    opened = recipe;
    List<Note> omitted = new ArrayList<>();
    UnitSource source = source(gathered, omitted, run);
    Labels first = gathered.unitNumbering().first().labels(columns.name(FrameColumns.UNIT));
    IndexChecks.Twins twins =
        first.size() == gathered.units() ? IndexChecks.twins(first) : gathered.census().twins();
    List<Note> notes =
        Stream.of(IndexChecks.notes(first, twins, periods), periods.notes(), omitted)
            .flatMap(List::stream)
            .toList();
    return new Opened(source, notes, columns.secondCluster() < 0 ? null : second(source, run));
  }

  /** Each further way of clustering takes a shuffle of its own. */
  private ClusterWays.Second second(UnitSource first, Run run) {
    FrameColumns columns = gathered.columns();
    Function<FrameColumns, UnitSource> under =
        way -> source(new Gathering(jobs, frame, way, run), new ArrayList<>(), run);
    return new ClusterWays.Second(
        gathered.census().labels().get(columns.secondCluster()).size(),
        () -> under.apply(columns.bySecondCluster()),
        () -> columns.cluster() < 0 ? first : under.apply(columns.byBothClusters()));
  }

  private UnitSource source(Gathering table, List<Note> omitted, Run run) {
    Recipe recipe = opened;
    JavaRDD<Sealed<LaidOut>> pieces =
        jobs.cache(
            Jobs.paired(
                coded(table),
                table.numbers(),
                (piece, numbers) -> Sealed.of(() -> LaidOut.of(piece, recipe, numbers))));
    LaidOut.Facts facts = jobs.reduce(pieces, own -> own.get().facts(), LaidOut.Facts::plus, run);
    omitted.addAll(facts.omitted().notes());
    return new SparkSource(
        jobs,
        pieces.map(own -> Sealed.of(() -> own.get().blocks())),
        facts.schema(),
        unit -> table.unitNumbering().text(unit, run));
  }

  @Override
  public void finish(Fit fit) {
    results = new ResultFrames(frame.sparkSession(), gathered, coded(gathered), opened, fit);
  }

  ResultFrames results() {
    return results;
  }
}
