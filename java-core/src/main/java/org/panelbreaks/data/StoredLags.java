package org.panelbreaks.data;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Periods;
import org.panelbreaks.panel.Term;

/**
 * Recognises a column that holds a lag of the outcome, though the formula does not say so. Changes
 * are compared, so that its scale, its origin and the removal of unit means do not hide it.
 */
public final class StoredLags {
  /** A year of quarters. Longer lags are rare, and bias little. */
  private static final int LONGEST = 4;

  /** The share of variance by which a copy may differ: single precision leaves far less. */
  private static final double ROUNDING = 1e-6;

  /** With fewer cells, whole numbers could line up by chance. */
  private static final int FEWEST_CELLS = 20;

  /** A copy is a copy everywhere, so a round figure of cells in the first block tells. */
  private static final int FIRST_CELLS = 500;

  /** A few from every other block, in case the first is unlike them. */
  private static final int FURTHER_CELLS = 20;

  /** The count, both series' sums, and their three products. */
  private static final int SUMS = 6;

  /** Each lag from 0 of the outcome's change, and then of the outcome itself. */
  private static final int CANDIDATES = 2 * (LONGEST + 1);

  private StoredLags() {}

  /** The source, with such columns marked as {@code l(y)} would be. */
  public static UnitSource marked(UnitSource source, Run run) {
    Schema schema = source.schema();
    List<Field> fields =
        schema.modelFields().stream()
            .skip(1)
            .filter(field -> !field.term().isLaggedOutcome())
            .distinct()
            .toList();
    double[] sums = source.sumBlocks((block, inner) -> compare(schema, fields, block), run);
    Map<Field, Field> marked = new HashMap<>();
    for (int f = 0; f < fields.size(); f++) {
      Field field = fields.get(f);
      int lag = lagOf(sums, f * CANDIDATES);
      boolean ofDifference = schema.outcome().term().differenceOf() != null;
      int levelLag = ofDifference ? lagOf(sums, f * CANDIDATES + LONGEST + 1) : lag;
      if (lag + levelLag > 0) {
        Term old = field.term();
        Term term = new Term(old.name(), old.source(), old.shifted(), lag, levelLag, null);
        marked.put(
            field,
            new Field(term, field.column(), field.magnitude(), field.missing(), field.offset()));
      }
    }
    UnaryOperator<List<Field>> mark =
        all -> all.stream().map(field -> marked.getOrDefault(field, field)).toList();
    return marked.isEmpty()
        ? source
        : new Marked(
            source,
            schema.withModel(
                schema.outcome(),
                mark.apply(schema.regressors()),
                mark.apply(schema.instruments()),
                schema.intercept()));
  }

  /** The least lag that matches. An exact trend matches at 0 too, and is no lag. */
  private static int lagOf(double[] sums, int first) {
    for (int lag = 0; lag <= LONGEST; lag++) {
      double[] own = Arrays.copyOfRange(sums, (first + lag) * SUMS, (first + lag + 1) * SUMS);
      double xx = own[3] - own[1] * own[1] / own[0];
      double yy = own[4] - own[2] * own[2] / own[0];
      double xy = own[5] - own[1] * own[2] / own[0];
      boolean vary = xx > ROUNDING * own[3] && yy > ROUNDING * own[4];
      if (own[0] >= FEWEST_CELLS && vary && xy / xx * (xy / yy) > 1 - ROUNDING) {
        return lag;
      }
    }
    return 0;
  }

  private static double[] compare(Schema schema, List<Field> fields, UnitBlock block) {
    double[] sums = new double[fields.size() * CANDIDATES * SUMS];
    List<Tile> tiles = block.tiles();
    int most = tiles.get(0).index() == 0 ? FIRST_CELLS : FURTHER_CELLS;
    for (int f = 0; f < fields.size(); f++) {
      int cells = 0;
      for (Tile tile : tiles) {
        for (int lane = 0; lane < tile.lanes() && cells < most; lane++) {
          for (int slot = 1; slot < tile.slots() && cells < most; slot++) {
            cells += add(schema, fields.get(f), tile, slot, lane, sums, f * CANDIDATES) ? 1 : 0;
          }
        }
      }
    }
    return sums;
  }

  /** Adds one cell to each candidate's sums, and says whether the column has a change there. */
  private static boolean add(
      Schema schema, Field field, Tile tile, int slot, int lane, double[] sums, int first) {
    double x = tile.get(field, slot, lane) - lagged(schema, field, tile, slot, lane, 1);
    for (int k = 0; k < CANDIDATES && !Double.isNaN(x); k++) {
      int lag = k % (LONGEST + 1);
      double y = lagged(schema, schema.outcome(), tile, slot, lane, lag);
      y -= k == lag ? lagged(schema, schema.outcome(), tile, slot, lane, lag + 1) : 0;
      // Cells in which neither moves would make any two rare events look alike.
      if (!Double.isNaN(y) && (x != 0 || y != 0)) {
        double[] terms = {1, x, y, x * x, y * y, x * y};
        for (int e = 0; e < SUMS; e++) {
          sums[(first + k) * SUMS + e] += terms[e];
        }
      }
    }
    return !Double.isNaN(x);
  }

  private static double lagged(Schema schema, Field field, Tile tile, int slot, int lane, int lag) {
    Periods periods = schema.periods();
    boolean present =
        slot >= lag
            && periods.position(tile.period(slot)) - periods.position(tile.period(slot - lag))
                == lag;
    return present ? tile.get(field, slot - lag, lane) : Double.NaN;
  }

  private record Marked(UnitSource source, Schema schema) implements UnitSource {
    @Override
    public String unitLabel(int unit) {
      return source.unitLabel(unit);
    }

    @Override
    public boolean isInMemory() {
      return source.isInMemory();
    }

    @Override
    public <S> S reduce(Pass<S> pass, Run run) {
      return source.reduce(pass, run);
    }

    @Override
    public <T> Kept<T> keep(OfTile<T> value, Run run) {
      return source.keep(value, run);
    }
  }
}
