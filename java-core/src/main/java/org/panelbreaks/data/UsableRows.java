package org.panelbreaks.data;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Periods;

/**
 * Which unit takes part in which period's equation, for every estimator. The model's periods are
 * those that some equation touches, and count from 0. A pass may hold this, and read each tile's
 * marks.
 */
public final class UsableRows implements Kept<TileUse> {
  private static final long serialVersionUID = 1;

  /** Losing more than this share of the complete rows to gaps changes what a fit is about. */
  private static final double MOST_LOST_QUIETLY = 0.1;

  private final Schema schema;
  private final RowNeeds needs;
  private final Kept<RowTally.Marked> marked;
  private final Totals totals;
  private final int[] periods;
  private final int[] modelPeriods;

  /** Counts over some blocks. The equations are by the panel's period. */
  private static final class Totals implements Serializable {
    private static final long serialVersionUID = 1;
    private final RowTally tally = new RowTally();
    private final int[] equations;
    private int units;
    private int clusters;
    private int longest;

    Totals(int periods) {
      equations = new int[periods + 1];
    }

    void add(ClusterSet set, Kept<RowTally.Marked> marked) {
      boolean[] present = new boolean[set.lanes()];
      for (Tile tile : set.tiles()) {
        TileUse use = marked.of(tile).use();
        tally.add(marked.of(tile).tally());
        for (int slot = 0; slot < tile.slots(); slot++) {
          equations[tile.period(slot)] += use.count(slot);
        }
        for (int lane = 0; lane < tile.lanes(); lane++) {
          units += use.equationsOf(lane) > 0 ? 1 : 0;
          present[tile.clusterLane(lane)] |= use.equationsOf(lane) > 0;
          longest = Math.max(longest, use.equationsOf(lane));
        }
      }
      clusters += Indices.count(present.length, lane -> present[lane]);
    }

    Totals add(Totals other) {
      tally.add(other.tally);
      Arrays.setAll(equations, t -> equations[t] + other.equations[t]);
      units += other.units;
      clusters += other.clusters;
      longest = Math.max(longest, other.longest);
      return this;
    }
  }

  private UsableRows(
      Schema schema, RowNeeds needs, Kept<RowTally.Marked> marked, Totals totals, int[] periods) {
    this.schema = schema;
    this.needs = needs;
    this.marked = marked;
    this.totals = totals;
    this.periods = periods;
    modelPeriods = new int[schema.periodCount()];
    Arrays.setAll(modelPeriods, period -> Arrays.binarySearch(periods, period));
  }

  /** Marks the rows that meet the needs, in one reading of the data. */
  public static UsableRows of(UnitSource source, RowNeeds needs, Run run) {
    Periods calendar = source.schema().periods();
    Kept<RowTally.Marked> marked =
        source.keep((tile, inner) -> RowTally.mark(tile, needs, calendar), run);
    Totals totals =
        source.reduce(
            (block, inner) -> {
              Totals own = new Totals(calendar.size());
              block.clusterSets().forEach(set -> own.add(set, marked));
              return own;
            },
            Totals::add,
            run);
    int[] counts = totals.equations;
    int[] periods =
        Indices.where(
            calendar.size(), t -> counts[t] > 0 || (needs.differenced() && counts[t + 1] > 0));
    return new UsableRows(source.schema(), needs, marked, totals, periods);
  }

  /** The same marks, with periods that count as another model's do. */
  public UsableRows overPeriodsOf(UsableRows other) {
    return new UsableRows(schema, needs, marked, totals, other.periods);
  }

  @Override
  public TileUse of(Tile tile) {
    return marked.of(tile).use();
  }

  public RowNeeds needs() {
    return needs;
  }

  public int periods() {
    return periods.length;
  }

  public int periodsWithEquations() {
    return Indices.count(periods.length, t -> count(t) > 0);
  }

  /** The panel's index of one of the model's periods. */
  public int panelPeriod(int t) {
    return periods[t];
  }

  /** The model's index of one of the panel's periods, or a negative number. */
  public int modelPeriod(int panelPeriod) {
    return panelPeriod >= 0 && panelPeriod < modelPeriods.length ? modelPeriods[panelPeriod] : -1;
  }

  /** One of the model's periods as the user wrote it. */
  public String label(int t) {
    return schema.periods().label(periods[t]);
  }

  /** One of the model's periods in whole steps of the calendar, which skip over gaps. */
  public long position(int t) {
    return schema.periods().position(periods[t]);
  }

  /** The number of units in this period's equation. */
  public int count(int t) {
    return totals.equations[periods[t]];
  }

  public long equations() {
    return IntStream.range(0, periods.length).mapToLong(this::count).sum();
  }

  /** The number of units that take part in some equation. */
  public int units() {
    return totals.units;
  }

  /** The number of clusters that have such a unit. */
  public int clusters() {
    return totals.clusters;
  }

  /** The most equations that any such unit has. */
  public int longest() {
    return totals.longest;
  }

  /** The rows that have every value which their own period needs. */
  public long completeRows() {
    return totals.tally.complete;
  }

  /** The rows that some equation reads. */
  public long usedRows() {
    return totals.tally.used;
  }

  /** What was left out, and why. The counts of rows add up to those not used. */
  public List<Note> notes(UnitSource source) {
    return notes(source, "that a unit needs");
  }

  /** The same, where the words end "with fewer than the 5 complete rows ...". */
  public List<Note> notes(UnitSource source, String whatNeedsThem) {
    RowTally tally = totals.tally;
    List<Note> notes = new ArrayList<>(incomplete());
    if (tally.complete > tally.paired) {
      notes.add(lostToGaps(tally.complete - tally.paired));
    }
    if (tally.paired > tally.instrumented) {
      notes.add(
          Note.info(
              "Left out "
                  + Note.count(tally.paired - tally.instrumented, "complete row")
                  + " that no difference could use, for want of an instrument"
                  + causes(needs.laterOnly())
                  + "."));
    }
    if (tally.weightlessEquations > 0) {
      String rows = ", and with them " + Note.count(tally.instrumented - tally.weighted, "row");
      notes.add(
          Note.info(
              "Left out "
                  + Note.count(tally.weightlessEquations, "equation")
                  + " of zero weight"
                  + (needs.differenced() ? rows + "." : ".")));
    }
    String none = needs.differenced() ? "no two usable periods in a row" : "no usable row";
    notes.addAll(tally.empty.leftOut(source, "with " + none));
    notes.addAll(tally.weightless.leftOut(source, "of zero weight"));
    notes.addAll(
        tally.tooShort.leftOut(
            source,
            String.format(
                "(%s) with fewer than the %s %s %s",
                Note.count(tally.weighted - tally.used, "row"),
                needs.leastEquations(),
                needs.differenced() ? "differences" : "complete rows",
                whatNeedsThem)));
    return notes;
  }

  private List<Note> incomplete() {
    long rows = schema.keys().rows();
    long lost = rows - completeRows();
    String text = "Left out " + lost + " of " + Note.count(rows, "row");
    return lost <= 0
        ? List.of()
        : List.of(
            Note.info(text + " for a missing value, lag or lead" + causes(needs.inRow()) + "."));
  }

  private static String causes(List<Field> fields) {
    String causes =
        fields.stream()
            .filter(field -> field.missing() > 0)
            .map(field -> "`" + field.name() + "` in " + field.missing())
            .distinct()
            .collect(Collectors.joining(", "));
    return causes.isEmpty() ? "" : " (" + causes + ")";
  }

  private Note lostToGaps(long lost) {
    String why = " that no difference could use, for want of a neighbouring period.";
    if (lost <= MOST_LOST_QUIETLY * completeRows()) {
      return Note.info("Left out " + Note.count(lost, "complete row") + why);
    }
    return Note.doubt(
        String.format(
            "Left out %s of %s%s A break among them cannot be found. If the waves of `%s` are"
                + " evenly but widely spaced, set `time_step`; if unevenly, number them 1, 2, 3 to"
                + " make them neighbours. `find_breaks` uses rows on both sides of a gap.",
            lost, Note.count(completeRows(), "complete row"), why, schema.periods().name()));
  }
}
