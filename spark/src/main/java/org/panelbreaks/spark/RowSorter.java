package org.panelbreaks.spark;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.unsafe.types.UTF8String;
import scala.Tuple2;

/**
 * Reads a partition of the frame in batches, and packs each batch's rows by the piece they go to.
 */
final class RowSorter implements Iterator<Tuple2<Integer, byte[]>> {
  private final Iterator<InternalRow> rows;
  private final FrameColumns columns;
  private final int pieces;
  private final Piece batch;
  private final Names route;
  private final Queue<Tuple2<Integer, byte[]>> packed = new ArrayDeque<>();

  /** Each row has the keys, the numbers, and last its unit's cluster or else its unit. */
  RowSorter(Iterator<InternalRow> rows, FrameColumns columns, int pieces, int batchRows) {
    this.rows = rows;
    this.columns = columns;
    this.pieces = pieces;
    batch = Piece.blank(columns, batchRows);
    route = Names.of(columns.keys().get(Math.max(columns.cluster(), 0)).kind(), batchRows);
  }

  @Override
  public boolean hasNext() {
    if (packed.isEmpty() && rows.hasNext()) {
      pack(read());
    }
    return !packed.isEmpty();
  }

  @Override
  public Tuple2<Integer, byte[]> next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return packed.remove();
  }

  private int read() {
    Names[] keys = batch.keys().toArray(Names[]::new);
    double[][] values = batch.values().toArray(double[][]::new);
    Map<UTF8String, String> texts = new HashMap<>();
    int count = 0;
    for (; count < batch.rows() && rows.hasNext(); count++) {
      InternalRow row = rows.next();
      for (int k = 0; k < keys.length; k++) {
        read(row, k, keys[k], count, texts);
      }
      for (int c = 0; c < values.length; c++) {
        int field = keys.length + c;
        values[c][count] = row.isNullAt(field) ? Double.NaN : row.getDouble(field);
      }
      read(row, keys.length + values.length, route, count, texts);
    }
    return count;
  }

  /** Equal texts share one string, which is then packed once. */
  private static void read(
      InternalRow row, int field, Names into, int place, Map<UTF8String, String> texts) {
    if (into.kind() != Names.Kind.TEXT) {
      into.numbers()[place] =
          row.isNullAt(field)
              ? Names.MISSING
              : into.kind() == Names.Kind.WHOLE
                  ? row.getLong(field)
                  : Names.ordered(row.getDouble(field));
      return;
    }
    UTF8String text = row.isNullAt(field) ? null : row.getUTF8String(field);
    String known = text == null ? null : texts.get(text);
    if (text != null && known == null) {
      known = text.toString();
      texts.put(text.clone(), known);
    }
    into.texts()[place] = known;
  }

  private void pack(int count) {
    IntStream.Builder[] byPiece = new IntStream.Builder[pieces];
    for (int row = 0, piece = 0; row < count; row++) {
      piece = route.repeats(row) && !route.isMissing(row) ? piece : pieceOf(row);
      if (byPiece[piece] == null) {
        byPiece[piece] = IntStream.builder();
      }
      byPiece[piece].add(row);
    }
    for (int piece = 0; piece < pieces; piece++) {
      if (byPiece[piece] != null) {
        packed.add(new Tuple2<>(piece, Wire.pack(batch.at(byPiece[piece].build().toArray()))));
      }
    }
  }

  /** It follows from the row alone, so that a task that is run again sends the same rows. */
  private int pieceOf(int row) {
    for (Names key :
        List.of(route, batch.keys().get(FrameColumns.UNIT), batch.keys().get(FrameColumns.TIME))) {
      if (!key.isMissing(row)) {
        return Math.floorMod(key.hash(row), pieces);
      }
    }
    return 0;
  }
}
