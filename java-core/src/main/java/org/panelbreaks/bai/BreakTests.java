package org.panelbreaks.bai;

import java.util.List;
import org.panelbreaks.data.StoredLags;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.inference.Signature;
import org.panelbreaks.inference.Signature.Input;
import org.panelbreaks.inference.SourceEstimator;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.Scored;
import org.panelbreaks.views.ViewChecks;

/**
 * Bai and Perron's supF, double maximum and sequential tests, for a panel or one series, and the
 * fit at the number of breaks that follows. See docs/methods/break-tests.md.
 */
public final class BreakTests implements SourceEstimator {
  public static final Signature SIGNATURE =
      Signature.of("break_tests", "Bai and Perron's tests for breaks")
          .takes(TestSettings.ARGUMENTS)
          .takes(Input.WEIGHTS, Input.CLUSTER, Input.KNOWN_FACTORS)
          .refuses(
              Input.INSTRUMENTS,
              "Its tests are of least squares. Use find_breaks or common_breaks.")
          .gives(
              List.of(
                  Tables.Estimate.class,
                  Tables.Break.class,
                  Tables.Change.class,
                  Tables.ProfilePoint.class,
                  Tables.Test.class,
                  Tables.SupF.class,
                  Tables.Sequential.class,
                  Tables.DoubleMax.class,
                  Tables.RankedCandidate.class,
                  Tables.ScanPoint.class));

  private final Options options;
  private final TestSettings settings;

  private BreakTests(Options options) {
    SIGNATURE.check(options);
    this.options = options;
    settings = TestSettings.read(options);
  }

  public static BreakTests withDefaults() {
    return new BreakTests(Options.none());
  }

  /** The same procedure with these arguments too. Dates are the panel's periods. */
  public BreakTests with(Options more) {
    return new BreakTests(options.with(more));
  }

  @Override
  public Fit fit(UnitSource unmarked, Run run, Detail detail) {
    UnitSource source = StoredLags.marked(unmarked, run);
    SIGNATURE.check(source.schema());
    run.begin("Dating the breaks", 0);
    TestedModel model = new TestedModel(source, settings, run);
    Partition given = givenDates(model);
    SignFlips flips = flips(model);
    DateSpace space = DateSpace.of(model, Trimming.of(settings, model.data().rows()));
    DateFinder finder = finder(model, space);
    List<Scored> best = finder.best(space.trimming().mostBreaks(settings.request()));
    requireFound(best.size() - 1, space.trimming());
    TestResults results = new TestResults(model, space, finder, best, flips);
    int asked = settings.request().breaks();
    Partition dates =
        given != null
            ? given
            : results.dates(asked == BreakRequest.CHOSEN ? results.count() : asked);
    return new TestReport(model, results, dates).write(detail);
  }

  /** The residuals with no break stand for the outcome, so that a close fit keeps its digits. */
  private DateFinder finder(TestedModel model, DateSpace space) {
    SquaresLoss loss = SquaresLoss.of(space, model.residuals(model.data().none()));
    return settings.isPublished()
        ? new PublishedDates(loss, model.run())
        : new StatedDates(model, new LeastSquaresDates(loss, model.run()));
  }

  /** Null where none are asked for, or there is too little to flip. */
  private SignFlips flips(TestedModel model) {
    SignFlips flips =
        settings.draws() == 0 ? null : model.views().flips(settings.draws(), settings.seed());
    if (flips != null && flips.bundles().suffice()) {
      return flips;
    }
    if (model.breaking() > LimitLaw.MOST_REGRESSORS) {
      throw new PanelException(
          String.format(
              "The critical values go up to %s breaking coefficients, and there are %s. Name fewer"
                  + " in `breaking`, or let sign flips decide.",
              LimitLaw.MOST_REGRESSORS, model.breaking()));
    }
    return null;
  }

  private Partition givenDates(TestedModel model) {
    if (model.fit(model.data().none()).isExact()) {
      throw new PanelException(
          "The model fits exactly with no break, so there is nothing to test. Check whether a"
              + " regressor restates the outcome.");
    }
    if (settings.request().dates() == null) {
      return null;
    }
    UsableRows rows = model.data().rows();
    int[] used = Indices.map(Indices.where(rows.periods(), t -> true), rows::panelPeriod);
    Partition dates = settings.request().given(model.source().schema().periods(), used);
    ViewChecks.ofDates(model.fit(dates));
    return dates;
  }

  private void requireFound(int breaks, Trimming trimming) {
    int needed = Math.max(1, settings.request().breaks());
    if (breaks < needed) {
      throw new PanelException(
          String.format(
              "No dates for %s leave regimes of at least %s that identify every slope. %s",
              Note.count(needed, "break"),
              Note.count(trimming.shortest(), "period"),
              needed > 1
                  ? "Lower `n_breaks` or `trimming`."
                  : "Name fewer regressors in `breaking`, or widen the search by `trimming` or"
                      + " `between`."));
    }
  }
}
