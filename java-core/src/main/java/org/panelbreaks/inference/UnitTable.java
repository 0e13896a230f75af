package org.panelbreaks.inference;

import java.io.Serializable;
import java.util.AbstractList;
import java.util.Comparator;
import java.util.List;
import java.util.RandomAccess;
import java.util.function.Function;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Run;

/**
 * A table with rows for each unit. They stay with their tiles until the table is read as a list.
 *
 * @param <R> the rows
 */
public final class UnitTable<R extends Record> extends AbstractList<R> implements RandomAccess {
  private final Comparator<R> order;
  private final Run run;
  private UnitSource source;
  private Kept<List<R>> byTile;
  private volatile List<R> gathered;

  /**
   * What is made of the rows of some whole units, in no certain order.
   *
   * @param <R> the rows
   * @param <S> the result
   */
  public interface Digest<R, S> extends Function<List<R>, S>, Serializable {}

  /** The rows must be serialisable. */
  public UnitTable(UnitSource source, Kept<List<R>> byTile, Comparator<R> order, Run run) {
    this.source = source;
    this.byTile = byTile;
    this.order = order;
    this.run = run;
  }

  /** Digests any table. Rows that are still with their tiles are read there. */
  public static <R extends Record, S> S digest(
      List<R> rows, Digest<R, S> digest, UnitSource.Merge<S> merge) {
    if (!(rows instanceof UnitTable<R> table) || table.gathered != null) {
      return digest.apply(rows);
    }
    Kept<List<R>> own = table.byTile;
    return table.source.reduce(
        (block, inner) ->
            digest.apply(block.tiles().stream().flatMap(tile -> own.of(tile).stream()).toList()),
        merge,
        table.run);
  }

  /** Each tile's rows; null once the table has been read as a list. */
  public Kept<List<R>> byTile() {
    return byTile;
  }

  private synchronized List<R> gather() {
    if (gathered == null) {
      Kept<List<R>> own = byTile;
      gathered =
          source.collect((tile, inner) -> own.of(tile), run).stream()
              .flatMap(List::stream)
              .sorted(order)
              .toList();
      source = null;
      byTile = null;
    }
    return gathered;
  }

  @Override
  public R get(int row) {
    return (gathered == null ? gather() : gathered).get(row);
  }

  @Override
  public int size() {
    return (gathered == null ? gather() : gathered).size();
  }
}
