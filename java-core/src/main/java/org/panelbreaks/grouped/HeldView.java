package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.clustering.GroupSearch;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.common.BreakSettings;
import org.panelbreaks.common.Model;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.RowNeeds;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.Transform;
import org.panelbreaks.views.ViewData;
import org.panelbreaks.views.ViewFit;
import org.panelbreaks.views.ViewLoss;
import org.panelbreaks.views.ViewedPanel;

/**
 * The units on which the efficient view is estimated many times over: all of them, or a sample of a
 * large panel. Its fits are by least squares, as the units' choice of group always is.
 */
final class HeldView {
  /** Rows that each of some hundred fits may read: the screened units over 20 periods. */
  private static final int MOST_ROWS = 20 * GroupSearch.SCREENED_UNITS;

  /** However long the units, a group of 5% should have twenty of them. */
  private static final int FEWEST_UNITS = 400;

  /** Exact period effects with gaps cost the cube of the periods: seconds in all, at this many. */
  private static final int MOST_UNEVEN_PERIODS = 300;

  /** A fit costs the square of a group's slopes for each row: a second, at this many. */
  private static final int MOST_SLOPES = 200;

  /** Below this share of the loss with one group, a fit is exact but for rounding. */
  private static final double EXACT = 1e-12;

  private final UnitSource whole;
  private final ViewData wholeData;
  private final UnitGroups wholeUnits;
  private final int[] sampled;
  private final UnitSource source;
  private final ViewData data;
  private final UnitGroups everyone;
  private final Run run;
  private ViewFit pooled;

  /** Holds some of these units, and at least {@code least} if there are as many. */
  HeldView(UnitSource whole, ViewData data, UnitGroups units, long least, long seed, Run run) {
    this.whole = whole;
    this.run = run;
    wholeData = data;
    wholeUnits = units;
    long affordable = MOST_ROWS * (long) data.rows().units() / data.rows().usedRows();
    long size =
        Math.max(least, Math.min(GroupSearch.SCREENED_UNITS, Math.max(FEWEST_UNITS, affordable)));
    sampled = size < units.units() ? units.draw(whole, (int) size, seed, run) : null;
    source = sampled == null ? whole : whole.sample(sampled, run);
    this.data = sampled == null ? data : over(data, source, run);
    everyone = held(units);
  }

  private HeldView(HeldView other, ViewData data) {
    whole = other.whole;
    wholeData = other.wholeData;
    wholeUnits = other.wholeUnits;
    sampled = other.sampled;
    source = other.source;
    everyone = other.everyone;
    run = other.run;
    this.data = data;
  }

  /** A model in differences or levels as a view, over the panel's periods up to {@code to}. */
  static ViewData levels(Model model, int from, int to, Run run) {
    BreakSettings settings = model.settings();
    Schema schema = model.source().schema().withInstruments(List.of());
    RowNeeds needs = RowNeeds.of(schema, false);
    List<Field> inRow = new ArrayList<>(needs.inRow());
    if (from > 0 || to < schema.periodCount()) {
      inRow.add(
          Field.INTERCEPT.less(
              (tile, slot, lane) ->
                  tile.period(slot) >= from && tile.period(slot) < to ? 0 : Double.NaN));
    }
    UsableRows rows =
        UsableRows.of(
            model.source(), new RowNeeds(inRow, List.of(), needs.weights(), false, 1), run);
    Effects effects = settings.effects();
    return new ViewData(
        schema,
        effects,
        Regressors.of(schema, effects, settings.breaking(), settings.shared()),
        List.of(),
        rows,
        rows,
        List.of(),
        effects.differenced() ? List.of(ViewData.step(rows.periods(), 0)) : List.of());
  }

  /** Whether its period effects can be fitted as often as the mixture criterion needs. */
  static boolean isAffordable(ViewData data) {
    UsableRows rows = data.rows();
    boolean even =
        rows.usedRows() == (long) rows.units() * rows.periods() && rows.needs().weights() == null;
    return even || !data.effects().centred() || rows.periods() <= MOST_UNEVEN_PERIODS;
  }

  /** Whether a group with these dates has few enough slopes to be fitted as often. */
  boolean affords(Partition dates) {
    return GroupLines.slopeCount(data.regressors(), List.of(dates)) <= MOST_SLOPES;
  }

  /** The same model on some of the units, with the periods and common series of all. */
  static ViewData over(ViewData data, UnitSource some, Run run) {
    UsableRows rows = UsableRows.of(some, data.rows().needs(), run).overPeriodsOf(data.rows());
    return new ViewData(
        data.schema(),
        data.effects(),
        data.regressors(),
        data.instruments(),
        rows,
        data.differences() == data.rows()
            ? rows
            : UsableRows.of(some, data.differences().needs(), run).overPeriodsOf(rows),
        data.steady(),
        data.shiftable());
  }

  /** The same units, whose effects shift at these of the model's periods. */
  HeldView shiftingAt(Partition dates) {
    return new HeldView(this, leastSquares(data.regressors(), data.series(dates)));
  }

  /** Least squares on these regressors. */
  ViewData leastSquares(Regressors regressors) {
    return leastSquares(regressors, data.series(data.none()));
  }

  private ViewData leastSquares(Regressors regressors, List<double[]> series) {
    UsableRows rows = data.rows();
    return new ViewData(
        data.schema(), data.effects(), regressors, List.of(), rows, rows, series, List.of());
  }

  /** A grouping of the whole panel, for the held units. */
  UnitGroups held(UnitGroups members) {
    int[] units = sampled;
    if (units == null) {
      return members;
    }
    int[] groups = members.of(units, whole, run);
    return UnitGroups.of(
        source,
        members.count(),
        tile -> Indices.map(tile.shape().units(), unit -> groups[Arrays.binarySearch(units, unit)]),
        run);
  }

  /** The fit of one group at some of the model's periods, under any loss. */
  ViewFit fit(ViewLoss loss, Partition dates) {
    return new ViewedPanel(source, leastSquares(data.regressors()), loss, run).fit(dates);
  }

  /** One group with no break, in the view from which the efficient one starts. */
  ViewFit pooled() {
    pooled =
        pooled == null ? fit(data.loss(Transform.EFFICIENT, data.none()), data.none()) : pooled;
    return pooled;
  }

  /** A unit's loss that is no more than rounding. */
  double rounding() {
    return EXACT * pooled().loss() / everyone.units() + Double.MIN_NORMAL;
  }

  boolean isWhole() {
    return sampled == null;
  }

  UnitSource whole() {
    return whole;
  }

  UsableRows wholeRows() {
    return wholeData.rows();
  }

  UnitGroups wholeUnits() {
    return wholeUnits;
  }

  UnitSource source() {
    return source;
  }

  ViewData data() {
    return data;
  }

  UnitGroups everyone() {
    return everyone;
  }

  Run run() {
    return run;
  }
}
