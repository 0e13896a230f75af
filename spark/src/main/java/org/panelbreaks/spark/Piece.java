package org.panelbreaks.spark;

import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Some rows of the user's frame, by column. After the shuffle a piece holds whole clusters.
 *
 * @param keys the columns of labels, as {@link FrameColumns} numbers them
 * @param values the columns of numbers, with NaN where they are missing
 */
record Piece(List<Names> keys, List<double[]> values) implements Serializable {

  static Piece blank(FrameColumns columns, int rows) {
    return new Piece(
        columns.keys().stream().map(key -> Names.of(key.kind(), rows)).toList(),
        columns.numbers().stream().map(name -> new double[rows]).toList());
  }

  /** There must be some. */
  static Piece joined(List<Piece> parts) {
    List<Names> keys = new ArrayList<>();
    for (int k = 0; k < parts.get(0).keys.size(); k++) {
      int key = k;
      keys.add(Names.joined(parts.stream().map(part -> part.keys.get(key)).toList()));
    }
    List<double[]> values = new ArrayList<>();
    for (int c = 0; c < parts.get(0).values.size(); c++) {
      DoubleBuffer column = DoubleBuffer.allocate(keys.get(0).size());
      for (Piece part : parts) {
        column.put(part.values.get(c));
      }
      values.add(column.array());
    }
    return new Piece(keys, values);
  }

  int rows() {
    return keys.get(0).size();
  }

  Piece at(int[] rows) {
    List<double[]> some = new ArrayList<>();
    for (double[] column : values) {
      double[] own = new double[rows.length];
      Arrays.setAll(own, k -> column[rows[k]]);
      some.add(own);
    }
    return new Piece(keys.stream().map(key -> key.at(rows)).toList(), some);
  }
}
