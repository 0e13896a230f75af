package org.panelbreaks.spark;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.panelbreaks.gateway.RemoteTable;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Column;
import org.panelbreaks.panel.Key;
import org.panelbreaks.panel.Periods;
import org.panelbreaks.panel.Rows;
import org.panelbreaks.panel.TimeRows;

/**
 * A piece as the core reads a table: its units and clusters coded among its own, and its other
 * labels among the whole frame's.
 */
final class CodedPiece {
  private final Piece piece;
  private final FrameColumns columns;
  private final List<Names> shared;
  private final Names units;
  private final int[] unitCodes;
  private final int[] times;

  /** Takes the census's labels. */
  CodedPiece(Piece piece, FrameColumns columns, List<Names> shared) {
    this.piece = piece;
    this.columns = columns;
    this.shared = shared;
    units = piece.keys().get(FrameColumns.UNIT).distinct();
    unitCodes = units.codes(piece.keys().get(FrameColumns.UNIT));
    times = sharedCodes(FrameColumns.TIME);
  }

  private int[] sharedCodes(int key) {
    return shared.get(key).codes(piece.keys().get(key));
  }

  Names units() {
    return units;
  }

  /** Each row's place in {@link #units}, or -1. */
  int[] unitCodes() {
    return unitCodes;
  }

  /** Each row's place among the whole frame's times, or -1. */
  int[] times() {
    return times;
  }

  private Key unit() {
    return new Key(units.labels(columns.name(FrameColumns.UNIT)), Column.of(unitCodes));
  }

  TimeRows timeRows() {
    return TimeRows.of(unit(), Column.of(times));
  }

  private int[] recodedTimes(int[] timeCodes) {
    return Indices.map(times, code -> code < 0 ? code : timeCodes[code]);
  }

  Expressions expressions(Periods periods, int[] timeCodes) {
    return new Expressions(this::column, unitCodes, recodedTimes(timeCodes), periods);
  }

  /** Text counts as its code, and is missing where it is blank. */
  private double[] column(String name) {
    if (columns.numbers().contains(name)) {
      return piece.values().get(columns.numbers().indexOf(name));
    }
    int key = columns.firstText();
    while (!columns.name(key).equals(name)) {
      key++;
    }
    return IntStream.of(sharedCodes(key))
        .mapToDouble(code -> code < 0 ? Double.NaN : code)
        .toArray();
  }

  Rows.Part layOut(RemoteTable.Recipe recipe) {
    Expressions values = expressions(recipe.periods(), recipe.timeCodes());
    Map<Object, Column> made = new HashMap<>();
    Function<RemoteTable.Entry, Column> column =
        entry -> made.computeIfAbsent(entry.expression(), own -> Column.of(values.of(own)));
    // Rows that are set aside change the outcome, so that shares its column in no piece.
    Rows.Builder rows =
        Rows.of(unit(), recipe.periods(), Column.of(recodedTimes(recipe.timeCodes())))
            .outcome(
                recipe.outcome().term(),
                Column.of(values.of(recipe.outcome().expression()).clone()))
            .intercept(recipe.intercept());
    recipe.regressors().forEach(x -> rows.regressor(x.term(), column.apply(x)));
    recipe.instruments().forEach(z -> rows.instrument(z.term(), column.apply(z)));
    recipe.knownFactors().forEach(f -> rows.knownFactor(f.term().name(), column.apply(f)));
    if (recipe.weights() != null) {
      rows.weights(recipe.weights().term().name(), column.apply(recipe.weights()));
    }
    if (columns.cluster() >= 0) {
      rows.cluster(ownKey(columns.cluster()));
    }
    if (columns.secondCluster() >= 0) {
      rows.secondCluster(ownKey(columns.secondCluster()));
    }
    if (columns.knownGroups() >= 0) {
      int key = columns.knownGroups();
      rows.knownGroups(
          new Key(shared.get(key).labels(columns.name(key)), Column.of(sharedCodes(key))));
    }
    return rows.layOutPart(Run.onThreads(1));
  }

  private Key ownKey(int key) {
    Names labels = piece.keys().get(key).distinct();
    return new Key(
        labels.labels(columns.name(key)), Column.of(labels.codes(piece.keys().get(key))));
  }
}
