package org.panelbreaks.cce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.panelbreaks.cce.CceBreaks.Dating;
import org.panelbreaks.cce.CceBreaks.SlopeFit;
import org.panelbreaks.common.BreakSettings;
import org.panelbreaks.common.ViewBreaks;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.RowNeeds;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CommonSeries;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.Transform;
import org.panelbreaks.views.View;
import org.panelbreaks.views.ViewRequest;

/**
 * Dates and slopes where a panel or a regime is too short for each unit's own regression: the scan
 * of the within view, in which units share their slopes and keep their own intercepts and loadings
 * on the regressors' averages. Those shift at each break, where the regimes leave room for it.
 */
final class PooledScan {
  /**
   * Rows beyond a unit's coefficients. With fewer, a slope on normal regressors has no variance,
   * and the mean over units is wild.
   */
  private static final int SPARE_ROWS = 2;

  private final CceSample sample;
  private final Options options;
  private final Plan plan;
  private final BreakRequest request;
  private final boolean averaged;

  /** A unit's intercept and its loadings on the averages. */
  private final int effects;

  private final boolean shifting;
  private final int minLength;
  private final Fit.Builder fit = Fit.of(CceBreaks.SIGNATURE);
  private final Fit scanned;

  PooledScan(CceSample sample, Options options, Plan plan, Detail detail) {
    this.sample = sample;
    this.options = options;
    this.plan = plan;
    Schema model = sample.model();
    request = BreakRequest.read(options);
    UsableRows rows = UsableRows.of(sample.source(), RowNeeds.of(model, false), sample.run());
    averaged = options.flag("averages", true) && rows.units() > 1;
    List<Field> fields = averaged ? model.regressors() : List.of();
    effects =
        (model.intercept() ? 1 : 0)
            + CommonSeries.averages(sample.source(), rows, fields, model.intercept(), sample.run())
                .size();
    shifting = plan.byRegime() && effects > 0 && hasRoomToShift(rows);
    minLength = request.minLength(shifting ? effects + 1 : 1);
    if (plan.breaks() == BreakRequest.CHOSEN && request.givenLength() > rows.periods() / 2) {
      throw new PanelException(
          "`min_length` is %d, which leaves no room for a break in %d usable periods. Lower it, or give n_breaks = 0."
              .formatted(minLength, rows.periods()));
    }
    fit.describe(whyPooled());
    List<View> within = List.of(new View(Transform.WITHIN, shifting));
    procedure().fit(fit, sample.source(), within, sample.run(), detail);
    scanned = fit.build();
    if (plan.breaks() == BreakRequest.CHOSEN && !isTested()) {
      throw new PanelException(
          ("The number of breaks cannot be tested. Each unit's own test takes %d consecutive periods with residuals, and"
                  + " the pooled scan takes %d clusters or %d periods, and a date with enough data on both sides. Give `n_breaks` or `dates`.")
              .formatted(
                  2 * plan.testMargin() + 1,
                  SignFlips.FEWEST_CLUSTERS,
                  2 * SignFlips.FEWEST_CLUSTERS));
    }
  }

  private boolean isTested() {
    return scanned.tests().stream().anyMatch(row -> isNoBreak(row) && !Double.isNaN(row.pValue()));
  }

  static boolean isNoBreak(Tables.Test row) {
    return List.of("no_break", "no_further_break").contains(row.test());
  }

  /** Whether every regime can have a row beyond each unit's effects. */
  private boolean hasRoomToShift(UsableRows rows) {
    int steady = sample.model().knownFactors().size() + (sample.trend() ? 1 : 0);
    int regimes =
        1 + (plan.breaks() == BreakRequest.CHOSEN ? request.keep().length + 1 : plan.breaks());
    int[] used = IntStream.range(0, rows.periods()).map(rows::panelPeriod).toArray();
    return regimes * (effects + 1L) + steady <= rows.longest()
        && (request.keep().length == 0
            || request.kept(sample.model().periods(), used).shortest() > effects)
        && (request.dates() == null
            || request.given(sample.model().periods(), used).shortest() > effects);
  }

  /**
   * With averages, period effects leave a balanced panel's slopes alone, and calm its residuals.
   */
  private ViewBreaks procedure() {
    boolean intercept = sample.model().intercept();
    BreakSettings settings =
        new BreakSettings(
            !intercept ? Effects.NONE : averaged ? Effects.TWOWAY : Effects.UNIT,
            Method.CALIBRATED,
            new BreakRequest(
                request.dates(), request.keep(), request.breaks(), minLength, request.maxBreaks()),
            plan.alpha(),
            plan.confLevel(),
            options.names("breaking"),
            null,
            true,
            Weighting.TWO_STAGE,
            null,
            plan.seed(),
            plan.draws());
    return new ViewBreaks(
        settings,
        new ViewRequest(Transform.WITHIN, shifting, averaged, sample.trend()),
        plan.draws(),
        CceDoubts.shockRemedy(averaged));
  }

  /** The scan's own tables. */
  Fit scanned() {
    return scanned;
  }

  Dating dating() {
    return sample.model().hasInstruments() ? Dating.IV : Dating.OLS;
  }

  int minLength() {
    return minLength;
  }

  /** The dates in the sample's periods, if most units have rows to spare in every regime. */
  Optional<Partition> regimesForUnits() {
    int[] dates =
        scanned.breaks().stream().mapToInt(b -> sample.rows().modelPeriod(b.date())).toArray();
    if (sample.unitCount() == 0 || IntStream.of(dates).anyMatch(date -> date < 1)) {
      return Optional.empty();
    }
    Partition regimes = Partition.of(sample.periodCount(), dates);
    int inRegime = plan.leastLength() + SPARE_ROWS;
    int inAll =
        (plan.byRegime() ? regimes.regimes() : 1) * sample.controlCount()
            + Math.max(
                plan.slopes().coefficients(regimes), plan.instruments().coefficients(regimes))
            + SPARE_ROWS;
    double[] able =
        sample.sum(
            regimes.regimes(),
            (unit, sums) -> {
              for (int r = 0; unit.rows() >= inAll && r < sums.length; r++) {
                sums[r] += unit.rowsIn(regimes, r) >= inRegime ? 1 : 0;
              }
            });
    int units = ((Number) scanned.glance().get("units")).intValue();
    return Optional.of(regimes)
        .filter(r -> Arrays.stream(able).allMatch(count -> 2 * count > units));
  }

  /** The fit with the pooled slopes. */
  Fit pooled() {
    fit.setting("selection", plan.breaks() == BreakRequest.CHOSEN ? "scan" : "given")
        .setting("estimates", "pooled")
        .setting("slopes", shifting ? SlopeFit.BY_REGIME : SlopeFit.WHOLE)
        .setting("dating", dating())
        .setting("trim", 0.0)
        .setting("debias", false);
    List<String> unmet = new ArrayList<>();
    if (plan.trim() > 0 && options.has("trim")) {
      unmet.add("`trim`");
    }
    if (plan.debias() && options.has("debias")) {
      unmet.add("`debias`");
    }
    if (!unmet.isEmpty()) {
      fit.note(
          Note.doubt(
              "The slopes are pooled, so %s, which acts on each unit's own, was not applied."
                  .formatted(String.join(" or ", unmet))));
    }
    return fit.notes(notes()).build();
  }

  /** What limits the scan, whichever slopes are reported. */
  List<Note> notes() {
    List<Note> notes = new ArrayList<>();
    if (plan.byRegime() && !shifting && effects > 0 && plan.breaks() != 0) {
      notes.add(
          Note.info(
              "Each unit's intercept and loadings are held constant, since changing them takes regimes of %d periods. A change in them can read as one in the slopes."
                  .formatted(effects + 1)));
    } else if (shifting && request.givenLength() == 0 && plan.breaks() == BreakRequest.CHOSEN) {
      notes.add(
          Note.info(
              "No regime under %d periods was sought, since each unit has %s of its own in each. slopes = \"whole\" holds those constant, and tries every date."
                  .formatted(minLength, Note.count(effects, "effect"))));
    }
    for (Tables.Break found : scanned.breaks()) {
      if (Double.isNaN(found.pValue())) {
        String date = sample.model().periods().label(found.date());
        notes.add(Note.info("The break at " + date + " cannot be tested with so little data."));
      }
    }
    if (sample.model().hasInstruments() && options.has("dating") && plan.dating() == Dating.OLS) {
      notes.add(Note.doubt("The scan uses the instruments, so dating = \"ols\" was not applied."));
    }
    return notes;
  }

  private String whyPooled() {
    return "The estimates are pooled%s slopes, one for all units, since a unit's own regression takes %d periods in each regime.%s"
        .formatted(
            averaged ? " CCE" : "",
            sample.unitCount() == 0
                ? sample.rows().needs().leastEquations() - 1 + SPARE_ROWS
                : plan.leastLength() + SPARE_ROWS + (plan.byRegime() ? 0 : sample.controlCount()),
            plan.breaks() == BreakRequest.CHOSEN ? " " + whyScanned() : "");
  }

  /** Says why the units' own tests did not choose the breaks. */
  String whyScanned() {
    int needed = 2 * plan.testMargin() + 1;
    return (sample.unitCount() == 0
            ? "The panel is too short to test each unit for a break"
            : sample.periodCount() < needed
                ? "Testing each unit for a break takes " + needed + " periods"
                : "No unit has the consecutive rows and the residuals for a test of its own")
        + ", so the breaks were chosen by a scan of the pooled slopes.";
  }
}
