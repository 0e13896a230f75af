package org.panelbreaks.bai;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Schema;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Note;

/** Records the arguments in force, and says in words what was tested and how. */
final class TestDescription {
  private TestDescription() {}

  static void addTo(Fit.Builder fit, TestedModel model, TestResults results) {
    addSettings(fit, model, results);
    Schema schema = model.data().schema();
    TestSettings settings = model.settings();
    String weights =
        schema.weights() == null ? "" : ", weighted by `" + schema.weights().name() + "`";
    fit.describe(
        "Least squares " + effects(model.data().effects(), settings.shifting()) + weights + ".");
    addLoadings(fit, model);
    List<Field> regressors = model.data().regressors().all();
    if (model.breaking() < regressors.size()) {
      fit.describe(
          "Only "
              + String.join(", ", quoted(regressors.subList(0, model.breaking())))
              + " may break.");
    }
    fit.describe(
        "Regimes have at least "
            + Note.count(results.trimming().shortest(), "period")
            + " (trimming "
            + Labels.plain(rounded(results.trimming().share()))
            + ").");
    fit.describe("Statistics and standard errors use the " + settings.vcov().words() + ".");
    SignFlips flips = results.flips();
    if (flips != null) {
      String flipped =
          flips.bundles().ofCluster() == null
              ? flips.bundles().count() + " runs of periods"
              : "each `" + schema.clusterName() + "`";
      fit.describe(
          "P-values come from "
              + flips.draws()
              + " sign flips of "
              + flipped
              + ", with the dates sought again in each.");
    } else {
      fit.describe(
          settings.isPublished()
              ? "The rules are xtbreak's, and the asymptotic tables decide."
              : "The asymptotic tables decide.");
    }
  }

  private static double rounded(double share) {
    return Math.round(share * 1e4) / 1e4;
  }

  private static String effects(Effects effects, boolean shifting) {
    String ofUnits = shifting ? "unit effects that shift at each break" : "unit effects";
    return switch (effects) {
      case NONE -> "without fixed effects";
      case UNIT -> "with " + ofUnits;
      case TIME -> "with period effects";
      case TWOWAY -> "with period effects and " + ofUnits;
    };
  }

  private static void addLoadings(Fit.Builder fit, TestedModel model) {
    TestSettings settings = model.settings();
    List<String> loadings = new ArrayList<>(quoted(model.data().schema().knownFactors()));
    if (settings.trend()) {
      loadings.add("a trend");
    }
    if (settings.hasAverages()) {
      String whose =
          settings.averages() == null
              ? "the regressors"
              : "`" + String.join("`, `", settings.averages()) + "`";
      loadings.add(
          "the cross-section means of " + whose + (model.shifts() ? ", in each regime" : ""));
    }
    if (!loadings.isEmpty()) {
      fit.describe("Each unit has its own loading on " + String.join(" and on ", loadings) + ".");
    }
  }

  private static List<String> quoted(List<Field> fields) {
    return fields.stream().map(field -> "`" + field.name() + "`").toList();
  }

  private static void addSettings(Fit.Builder fit, TestedModel model, TestResults results) {
    TestSettings settings = model.settings();
    Schema schema = model.data().schema();
    fit.setting("method", settings.method())
        .setting("effects", model.data().effects())
        .setting("vcov", settings.vcov())
        .setting("trimming", results.trimming().share())
        .setting("max_breaks", results.mostBreaks())
        .setting("alpha", settings.alpha())
        .setting("draws", results.flips() == null ? 0 : results.flips().draws())
        .setting("seed", settings.seed())
        .setting("conf_level", settings.confLevel())
        .setting("intercept_breaks", settings.interceptBreaks())
        .setting("shifting", settings.shifting())
        .setting("trend", settings.trend())
        .setting(
            "averages",
            settings.averages() == null || settings.averages().isEmpty()
                ? settings.hasAverages()
                : settings.averages());
    if (settings.breaking() != null) {
      fit.setting("breaking", settings.breaking());
    }
    if (!schema.knownFactors().isEmpty()) {
      fit.setting("known_factors", schema.knownFactors().stream().map(Field::name).toList());
    }
    if (settings.request().breaks() >= 0) {
      fit.setting("n_breaks", settings.request().breaks());
    }
    addDates(fit, "dates", settings.request().dates(), schema);
    addDates(fit, "between", settings.between(), schema);
  }

  private static void addDates(Fit.Builder fit, String name, int[] dates, Schema schema) {
    if (dates != null) {
      fit.setting(name, Arrays.stream(dates).sorted().mapToObj(schema.periods()::label).toList());
    }
  }
}
