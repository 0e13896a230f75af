package org.panelbreaks.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Grouping;
import org.panelbreaks.panel.IndexChecks;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.panel.PanelException;

/**
 * A frame after its one shuffle, in pieces of whole clusters. The pieces are not cached: they are
 * read from the shuffle's files the few times that they are needed.
 */
final class Gathering {
  /** The Spark setting that overrides the size of a piece. */
  static final String ROWS_PER_PIECE = "spark.panelbreaks.rowsPerPiece";

  /** 32 MB of values: a few copies fit in the 300 MB that a task may count on. */
  static final int PIECE_VALUES = 1 << 22;

  /** One more than the most levels that a wrapper takes, so that it can refuse. */
  static final int MOST_LEVELS = 1001;

  private final Jobs jobs;
  private final FrameColumns columns;
  private final JavaRDD<Piece> pieces;
  private final Census census;
  private final Numbering units;
  private final JavaRDD<Numbers> numbers;

  /**
   * Those of one piece's units and clusters.
   *
   * @param clusters null where units are the clusters
   */
  record Numbers(int[] units, int[] clusters) {}

  /**
   * What some pieces hold.
   *
   * @param counts by key, the number of labels in each piece, added up
   * @param labels by key: a sample of units and clusters, and otherwise all up to a limit
   */
  record Census(long rows, long[] counts, List<Names> labels, IndexChecks.Twins twins)
      implements Serializable {}

  /** One piece's distinct labels, by key. */
  private record Distinct(int rows, List<Names> labels) implements Serializable {}

  Gathering(Jobs jobs, Dataset<Row> frame, FrameColumns columns, Run run) {
    this.jobs = jobs;
    this.columns = columns;
    int pieceRows = rowsPerPiece(frame, columns);
    pieces = jobs.perform(() -> shuffled(frame, columns, pieceRows), run);
    JavaRDD<Sealed<Distinct>> distinct =
        jobs.cache(pieces.map(piece -> Sealed.of(() -> distinct(piece))));
    census =
        jobs.reduce(
            distinct, own -> census(own.get(), columns), (a, b) -> joined(a, b, columns), run);
    Limits.requireAtMost(units(), Integer.MAX_VALUE, "units", "Fit a sample of them.");
    units = numbering(distinct, FrameColumns.UNIT, pieceRows, run);
    if (units.shared() != null) {
      throw splitUnit(units.shared(), run);
    }
    numbers =
        columns.cluster() < 0
            ? units.numbers().map(own -> new Numbers(own, null))
            : Jobs.paired(
                units.numbers(),
                numbering(distinct, columns.cluster(), pieceRows, run).numbers(),
                Numbers::new);
    jobs.release(distinct);
  }

  private static int rowsPerPiece(Dataset<Row> frame, FrameColumns columns) {
    String usual = String.valueOf(PIECE_VALUES / columns.selected().count());
    String given = frame.sparkSession().conf().get(ROWS_PER_PIECE, usual);
    if (!given.matches("[1-9][0-9]{0,7}")) {
      throw new PanelException(
          "`%s` is \"%s\". Set it to a whole number under 100 million, or unset it."
              .formatted(ROWS_PER_PIECE, given));
    }
    return Integer.parseInt(given);
  }

  private static JavaRDD<Piece> shuffled(Dataset<Row> frame, FrameColumns columns, int pieceRows) {
    String route = columns.present(Math.max(columns.cluster(), FrameColumns.UNIT));
    Row counts =
        frame
            .selectExpr("count(*)", columns.cluster() < 0 ? "count(*)" : "count(" + route + ")")
            .first();
    long rows = counts.getLong(0);
    if (rows == 0) {
      throw new PanelException(
          "`data` has no rows. Check the filter or the file that it came from.");
    }
    if (counts.getLong(1) < rows) {
      // A row without a cluster is still its unit's lag. Only then is there a second shuffle.
      route = "max(%s) OVER (PARTITION BY %s)".formatted(route, columns.present(FrameColumns.UNIT));
    }
    int count = Math.toIntExact((rows - 1) / pieceRows + 1);
    int batch = (int) Math.min(rows, PIECE_VALUES / columns.selected().count());
    JavaPairRDD<Integer, byte[]> packed =
        frame
            .selectExpr(Stream.concat(columns.selected(), Stream.of(route)).toArray(String[]::new))
            .queryExecution()
            .toRdd()
            .toJavaRDD()
            .mapPartitionsToPair(own -> new RowSorter(own, columns, count, batch));
    return Jobs.<Piece>sent(packed, count)
        .map(parts -> parts.isEmpty() ? Piece.blank(columns, 0) : Piece.joined(parts));
  }

  private static Distinct distinct(Piece piece) {
    return new Distinct(piece.rows(), piece.keys().stream().map(Names::distinct).toList());
  }

  private static Census census(Distinct piece, FrameColumns columns) {
    List<Names> labels = new ArrayList<>();
    for (Names own : piece.labels) {
      int key = labels.size();
      labels.add(isSampled(key, columns) ? own.spaced(Numbering.SAMPLED) : cut(own, key, columns));
    }
    return new Census(
        piece.rows,
        piece.labels.stream().mapToLong(Names::size).toArray(),
        labels,
        IndexChecks.twins(piece.labels.get(FrameColumns.UNIT).labels("")));
  }

  private static Census joined(Census one, Census other, FrameColumns columns) {
    List<Names> labels = new ArrayList<>();
    long[] counts = new long[one.counts.length];
    for (int key = 0; key < counts.length; key++) {
      counts[key] = one.counts[key] + other.counts[key];
      Names both = Names.joined(List.of(one.labels.get(key), other.labels.get(key)));
      labels.add(isSampled(key, columns) ? both : cut(both.distinct(), key, columns));
    }
    return new Census(one.rows + other.rows, counts, labels, one.twins.plus(other.twins));
  }

  private static boolean isSampled(int key, FrameColumns columns) {
    return key == FrameColumns.UNIT || key == columns.cluster();
  }

  private static Names cut(Names labels, int key, FrameColumns columns) {
    return labels.between(0, key < columns.firstText() ? Limits.PERIODS + 1 : MOST_LEVELS);
  }

  private Numbering numbering(JavaRDD<Sealed<Distinct>> distinct, int key, int size, Run run) {
    Names starts = census.labels.get(key).distinct().spaced((int) (census.counts[key] / size + 1));
    return new Numbering(
        jobs,
        distinct.map(own -> own.get().labels.get(key)),
        starts.between(1, starts.size()),
        run);
  }

  /** Only clusters can send a unit's rows to two pieces. */
  private PanelException splitUnit(String unit, Run run) {
    int cluster = columns.cluster();
    List<String> found =
        jobs.reduce(
            pieces,
            piece -> {
              Names owners = piece.keys().get(FrameColumns.UNIT);
              return IntStream.range(0, piece.rows())
                  .filter(row -> !owners.isMissing(row) && owners.text(row).equals(unit))
                  .limit(1)
                  .mapToObj(row -> "\"" + piece.keys().get(cluster).text(row) + "\" in ")
                  .toList();
            },
            (one, other) -> Stream.concat(one.stream(), other.stream()).toList(),
            run);
    return Grouping.varies(
        columns.name(cluster),
        "cluster",
        columns.name(FrameColumns.UNIT) + " \"" + unit + "\"",
        found.get(0) + "one row",
        found.get(1) + "another");
  }

  FrameColumns columns() {
    return columns;
  }

  JavaRDD<Piece> pieces() {
    return pieces;
  }

  JavaRDD<Numbers> numbers() {
    return numbers;
  }

  Census census() {
    return census;
  }

  long units() {
    return census.counts[FrameColumns.UNIT];
  }

  Numbering unitNumbering() {
    return units;
  }
}
