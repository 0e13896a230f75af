package org.panelbreaks.common;

import java.util.List;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.moments.UnitConstants;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.views.JointScan;
import org.panelbreaks.views.ScanDating;
import org.panelbreaks.views.Transform;
import org.panelbreaks.views.View;
import org.panelbreaks.views.ViewChecks;
import org.panelbreaks.views.ViewData;
import org.panelbreaks.views.ViewDateLoss;
import org.panelbreaks.views.ViewFit;
import org.panelbreaks.views.ViewFits;
import org.panelbreaks.views.ViewRequest;

/**
 * Common breaks by the scan through one view or several.
 *
 * @param draws of signs; 0 where the user left that to the level
 * @param shockRemedy what to do about strong common shocks; null for the usual advice
 */
public record ViewBreaks(
    BreakSettings settings, ViewRequest request, int draws, String shockRemedy) {
  /** The tables that a scan fills, beside those of every fit. */
  public static final List<Class<? extends Record>> TABLES =
      List.of(Tables.ViewEvidence.class, Tables.ScanPoint.class, Tables.DetectableJump.class);

  /** The least default level: five of the usual draws, below which p-values are mostly noise. */
  private static final double LEAST_DEFAULT_ALPHA = 0.005;

  /** Reads the arguments that choose a view, and {@code draws}. */
  public static ViewBreaks read(BreakSettings settings, Options options) {
    return new ViewBreaks(
        settings, ViewRequest.read(options, settings.effects()), settings.draws(), null);
  }

  /** Scans the views, and reports the one chosen. The first is reported where nothing breaks. */
  public ScanReport fit(
      Fit.Builder fit, UnitSource source, List<View> views, Run run, Detail detail) {
    ViewFits fits = prepare(source, views, run);
    ScanReport report = scan(fits, views, fits.data().rows());
    run.begin("Fitting the regimes", 0);
    report.addTo(fit, detail);
    return report;
  }

  /** Marks the rows, and refuses a model that the views cannot fit. */
  public ViewFits prepare(UnitSource source, List<View> views, Run run) {
    Schema schema = source.schema();
    Regressors regressors = settings.regressors(schema);
    List<Transform> transforms = views.stream().map(View::transform).distinct().toList();
    check(schema, regressors, transforms);
    run.begin("Fitting the views", 0);
    if (settings.effects().differenced() && !views.get(0).shifting()) {
      regressors = UnitConstants.pin(source, regressors, run);
    }
    ViewData data = ViewData.of(source, settings.effects(), regressors, request, transforms, run);
    ViewFits fits = new ViewFits(source, data, run);
    ViewChecks.ofModel(fits.at(views.get(0), data.none()));
    return fits;
  }

  /** Dates the breaks of all units or of some. The rows of all set the default level. */
  public ScanReport scan(ViewFits fits, List<View> views, UsableRows all) {
    double alpha =
        Double.isNaN(settings.alpha())
            ? Math.max(LEAST_DEFAULT_ALPHA, Model.defaultAlpha(all))
            : settings.alpha();
    SignFlips flips = fits.flips(SignFlips.drawsFor(draws, alpha), settings.seed());
    ScanDating.Found found = new ScanDating(fits, views, settings.request(), alpha, flips).find();
    return new ScanReport(this, fits, found, flips, alpha);
  }

  /** Reports the first view at the given dates, with no scan. The others only settle the rows. */
  public void fitAtDates(
      Fit.Builder fit, UnitSource source, List<View> views, Run run, Detail detail) {
    ViewFits fits = prepare(source, views, run);
    View view = views.get(0);
    SignFlips flips = fits.flips(1, settings.seed());
    ViewFit held = fits.at(view, fits.data().given(settings.request()));
    ScanDating.Found found =
        new ScanDating.Found(
            view,
            JointScan.of(List.of(), each -> held, 1, flips),
            null,
            new ViewDateLoss(held, view.shifting(), 1, null),
            List.of(),
            List.of());
    new ScanReport(this, fits, found, flips, LEAST_DEFAULT_ALPHA).addTo(fit, detail);
  }

  private void check(Schema schema, Regressors regressors, List<Transform> transforms) {
    String view = "`transform`, `shifting`, `averages`, `known_factors` or `trend`";
    if (settings.isPublished()) {
      throw new PanelException(
          "The published method has no " + view + ". Drop those, or drop `method`.");
    }
    if (schema.hasInstruments() && settings.weighting() != Weighting.TWO_STAGE) {
      throw new PanelException(
          "With " + view + ", instruments are used by 2SLS. Drop `weighting`.");
    }
    if (regressors.breaking() == 0) {
      throw new PanelException("`breaking` names no regressor. Name one, or set `n_breaks` = 0.");
    }
    boolean differenced =
        settings.effects().differenced() && transforms.contains(Transform.DIFFERENCE);
    ModelChecks.ofFormula(schema, settings, regressors, differenced);
  }
}
