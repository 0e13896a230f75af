package org.panelbreaks.common;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Schema;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.views.ScanDating;
import org.panelbreaks.views.Transform;
import org.panelbreaks.views.View;
import org.panelbreaks.views.ViewData;
import org.panelbreaks.views.ViewRequest;

/** Records the view that a fit reports, and says in words what was fitted. */
final class ViewDescription {
  private ViewDescription() {}

  static void addTo(
      Fit.Builder fit,
      ViewBreaks procedure,
      ScanDating.Found found,
      SignFlips flips,
      double alpha) {
    ViewData data = found.fit().data();
    Schema schema = data.schema();
    View view = found.view();
    ViewRequest request = procedure.request();
    List<String> factors = schema.knownFactors().stream().map(Field::name).toList();
    fit.setting("transform", view.transform())
        .setting("shifting", view.shifting())
        .setting("averages", request.averages())
        .setting("trend", request.trend())
        .setting("draws", flips.draws())
        .setting("seed", procedure.settings().seed());
    if (!factors.isEmpty()) {
      fit.setting("known_factors", factors);
    }
    if (view.transform() == Transform.EFFICIENT) {
      fit.setting("rho", found.fit().columns().loss().rho());
    }
    fit.instruments(data.instruments().stream().map(Field::name).toList());
    String estimator = data.hasInstruments() ? "Two-stage least squares" : "Least squares";
    String weights =
        schema.weights() == null ? "" : ", weighted by `" + schema.weights().name() + "`";
    fit.describe(
        estimator + " " + transform(found) + ", " + effects(data.effects(), view) + weights + ".");
    List<String> loadings =
        new ArrayList<>(factors.stream().map(name -> "`" + name + "`").toList());
    if (request.averages()) {
      loadings.add("the regressors' cross-section means");
    }
    if (request.trend()) {
      loadings.add("a trend");
    }
    if (!loadings.isEmpty()) {
      fit.describe("Each unit has its own loading on " + String.join(" and on ", loadings) + ".");
    }
    if (view.transform() == Transform.EFFICIENT) {
      fit.describe(
          "Noisy units count for less, so where units' slopes differ, this is a weighted average of them.");
    }
    fit.describe(selection(procedure.settings(), flips, alpha, schema));
  }

  private static String transform(ScanDating.Found found) {
    if (!found.fit().data().effects().differenced()) {
      return "in levels";
    }
    return switch (found.view().transform()) {
      case DIFFERENCE -> "in first differences";
      case WITHIN -> "within units";
      case EFFICIENT ->
          String.format(
              Locale.ROOT,
              "in the efficient view (GLS for AR(1) errors with rho = %.2f)",
              found.fit().columns().loss().rho());
    };
  }

  private static String effects(Effects effects, View view) {
    String ofUnits = view.shifting() ? "unit effects that shift at each break" : "unit effects";
    return switch (effects) {
      case NONE -> "without fixed effects";
      case UNIT -> "with " + ofUnits;
      case TIME -> "with period effects";
      case TWOWAY -> "with period effects and " + ofUnits;
    };
  }

  private static String selection(
      BreakSettings settings, SignFlips flips, double alpha, Schema schema) {
    if (settings.fixedBreaks() >= 0) {
      return settings.dates() != null
          ? ModelDescription.DATES_GIVEN
          : "The number of breaks was given.";
    }
    return String.format(
        Locale.ROOT,
        "Breaks are kept at level %s by %s sign flips of %s, which allow for the whole search.",
        Labels.plain(Double.parseDouble(String.format(Locale.ROOT, "%.3g", alpha))),
        flips.draws(),
        flips.bundles().ofCluster() == null
            ? "runs of periods"
            : "each `" + schema.clusterName() + "`");
  }
}
