package org.panelbreaks.moments;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.panelbreaks.data.UsableRows;

/** Finds the tiles that have equations in a span of the model's periods, and skips the others. */
public final class TilesByPeriod {
  /** Periods in a span: a round figure, long enough to pay for what is done once for each tile. */
  public static final int SPAN = 32;

  private final UsableRows rows;
  private final List<List<TileLanes>> spans;
  private int from = Integer.MAX_VALUE;
  private int to;

  public TilesByPeriod(UsableRows rows) {
    this.rows = rows;
    spans = new ArrayList<>(Collections.nCopies(rows.periods() / SPAN + 1, List.of()));
  }

  /** Lists the units under each span in which their tile has an equation. */
  public void add(TileLanes units) {
    int latest = -1;
    for (int slot = 0; units.lanes().length > 0 && slot < units.tile().slots(); slot++) {
      int t = rows.modelPeriod(units.tile().period(slot));
      if (t < 0 || units.use().count(slot) == 0) {
        continue;
      }
      from = Math.min(from, t);
      to = Math.max(to, t + 1);
      if (t / SPAN > latest) {
        latest = t / SPAN;
        if (spans.get(latest).isEmpty()) {
          spans.set(latest, new ArrayList<>());
        }
        spans.get(latest).add(units);
      }
    }
  }

  /** One past the last period of the span that holds this one. */
  public static int endOfSpan(int t) {
    return t - t % SPAN + SPAN;
  }

  /** The tiles of the span that holds this period, in the order in which they were added. */
  public List<TileLanes> near(int t) {
    return spans.get(t / SPAN);
  }

  /** The first period with an equation; not below {@link #to} where there is none. */
  public int from() {
    return Math.min(from, to);
  }

  /** One past the last period with an equation. */
  public int to() {
    return to;
  }
}
