package org.panelbreaks.spark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.Tile;
import org.panelbreaks.gateway.RemoteTable;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.TileFit;
import org.panelbreaks.inference.UnitTable;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;

/**
 * A fit's values by row and by unit, as lazy frames. Nothing is cached for them: each task lays its
 * piece out again from the shuffle's files, and computes the kept values that it needs.
 */
final class ResultFrames {
  private static final List<String> SERIES =
      List.of("fitted", "residual", "differenced_fitted", "differenced_residual");

  private final SparkSession session;
  private final FrameColumns columns;
  private final List<Names> labels;
  private final JavaRDD<Rebuilt> pieces;
  private final Fit fit;

  /** One piece, laid out again. */
  private record Rebuilt(CodedPiece piece, int[] numbers, int[] periods, MemorySource source) {
    static Rebuilt of(CodedPiece piece, RemoteTable.Recipe recipe, Gathering.Numbers numbers) {
      MemorySource source = LaidOut.source(piece.layOut(recipe), numbers);
      int[] periods = Indices.map(recipe.timeCodes(), recipe.periods()::period);
      return new Rebuilt(piece, numbers.units(), periods, source);
    }

    Object label(int unit) {
      return piece.units().value(Arrays.binarySearch(numbers, unit));
    }

    <R> Stream<R> rows(Replay<Kept<List<R>>> table) {
      Kept<List<R>> byTile = table.open(source.blocks());
      return source.blocks().stream()
          .flatMap(block -> block.tiles().stream())
          .flatMap(tile -> byTile.of(tile).stream());
    }
  }

  ResultFrames(
      SparkSession session,
      Gathering table,
      JavaRDD<CodedPiece> coded,
      RemoteTable.Recipe recipe,
      Fit fit) {
    this.session = session;
    this.fit = fit;
    columns = table.columns();
    labels = table.census().labels();
    pieces = Jobs.paired(coded, table.numbers(), (piece, own) -> Rebuilt.of(piece, recipe, own));
  }

  /** A row for each that has a unit and a time, with null where it was not used. */
  Dataset<Row> byRow() {
    Replay<Kept<TileFit>> fits = Replay.of(fit.predictions().tiles());
    boolean ownDates = fit.breaks().stream().anyMatch(at -> at.group() != Tables.NONE);
    Replay<Kept<List<Tables.Membership>>> members =
        ownDates ? table(Tables.Membership.class) : null;
    List<int[]> breaks =
        fit.breaks().stream().map(at -> new int[] {at.group(), at.date()}).toList();
    Names times = labels.get(FrameColumns.TIME);
    Frame frame = new Frame().key(FrameColumns.UNIT).key(FrameColumns.TIME);
    SERIES.forEach(name -> frame.add(name, DataTypes.DoubleType));
    return frame
        .add("regime", DataTypes.IntegerType)
        .of(pieces.flatMap(own -> byRow(own, fits, members, breaks, times).iterator()));
  }

  private static Stream<Row> byRow(
      Rebuilt own,
      Replay<Kept<TileFit>> replay,
      Replay<Kept<List<Tables.Membership>>> members,
      List<int[]> breaks,
      Names times) {
    Kept<TileFit> fits = replay.open(own.source.blocks());
    Kept<double[][][]> series =
        own.source.keep(
            (tile, run) -> fits.of(tile).series(own.source.schema(), tile), Run.onThreads(1));
    Map<Integer, Integer> groups = new HashMap<>();
    if (members != null) {
      own.rows(members).forEach(member -> groups.put(member.unit(), member.group()));
    }
    int[] units = own.piece.unitCodes();
    int[] codes = own.piece.times();
    return IntStream.range(0, units.length)
        .filter(row -> units[row] >= 0 && codes[row] >= 0)
        .mapToObj(
            row -> {
              Tile tile = own.source.tileOf(units[row]);
              int period = own.periods[codes[row]];
              List<Object> cells = new ArrayList<>();
              cells.add(own.piece.units().value(units[row]));
              cells.add(times.value(codes[row]));
              for (double[][] values : series.of(tile)) {
                cells.add(nullable(values[tile.slot(period)][own.source.laneOf(units[row])]));
              }
              Integer group = groups.get(own.numbers[units[row]]);
              cells.add(members != null && group == null ? null : regime(breaks, group, period));
              return RowFactory.create(cells.toArray());
            });
  }

  /** Without a group, every break counts. */
  private static Integer regime(List<int[]> breaks, Integer group, int period) {
    return 1
        + (int)
            breaks.stream()
                .filter(at -> (group == null || at[0] == group) && at[1] <= period)
                .count();
  }

  Dataset<Row> groups() {
    Replay<Kept<List<Tables.Membership>>> table = table(Tables.Membership.class);
    Names known = columns.knownGroups() < 0 ? null : labels.get(columns.knownGroups());
    Frame frame = new Frame().key("unit", FrameColumns.UNIT);
    if (known == null) {
      frame.add("group", DataTypes.IntegerType);
    } else {
      frame.key("group", columns.knownGroups());
    }
    Dataset<Row> rows =
        frame
            .add("probability", DataTypes.DoubleType)
            .add("regime", DataTypes.IntegerType)
            .of(
                pieces.flatMap(
                    own ->
                        own.rows(table)
                            .map(
                                row ->
                                    RowFactory.create(
                                        own.label(row.unit()),
                                        known == null ? row.group() : known.value(row.group() - 1),
                                        nullable(row.probability()),
                                        row.regime()))
                            .iterator()));
    return fit.signature().tables().contains(Tables.Move.class) ? rows : rows.drop("regime");
  }

  Dataset<Row> units() {
    Replay<Kept<List<Tables.UnitSlope>>> table = table(Tables.UnitSlope.class);
    return new Frame()
        .key("unit", FrameColumns.UNIT)
        .add("regime", DataTypes.IntegerType)
        .add("variable", DataTypes.StringType)
        .add("estimate", DataTypes.DoubleType)
        .of(
            pieces.flatMap(
                own ->
                    (table == null ? Stream.<Tables.UnitSlope>empty() : own.rows(table))
                        .map(
                            row ->
                                RowFactory.create(
                                    own.label(row.unit()),
                                    row.regime() == Tables.NONE ? null : row.regime(),
                                    row.variable(),
                                    row.estimate()))
                        .iterator()));
  }

  /** Null where the fit has no such rows. */
  private <R extends Record> Replay<Kept<List<R>>> table(Class<R> type) {
    return fit.table(type) instanceof UnitTable<R> table ? Replay.of(table.byTile()) : null;
  }

  private static Double nullable(double value) {
    return Double.isNaN(value) ? null : value;
  }

  /** A frame's columns. Labels are made in the type of their kind, and cast to the user's own. */
  private final class Frame {
    private final List<String> selected = new ArrayList<>();
    private StructType made = new StructType();

    Frame key(int key) {
      return key(columns.name(key), key);
    }

    Frame key(String name, int key) {
      return add(name, columns.keys().get(key).kind().type(), columns.keys().get(key).type());
    }

    Frame add(String name, DataType type) {
      return add(name, type, type.sql());
    }

    private Frame add(String name, DataType type, String own) {
      String field = "c" + selected.size();
      made = made.add(field, type);
      selected.add(FrameColumns.cast(field, own) + " AS " + FrameColumns.quoted(name));
      return this;
    }

    Dataset<Row> of(JavaRDD<Row> rows) {
      return session.createDataFrame(rows, made).selectExpr(selected.toArray(String[]::new));
    }
  }
}
