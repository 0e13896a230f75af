package org.panelbreaks.common;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.panelbreaks.data.Schema;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.Instrument;

/** Records a fit's settings, and says in words what was fitted. */
public final class ModelDescription {
  public static final String DATES_GIVEN = "The dates were given.";

  /** How the sentence on standard errors opens. */
  public static final String ERRORS_ARE = "Standard errors are ";

  private ModelDescription() {}

  /** With {@code switched}, the default covariance gave way to Driscoll-Kraay. */
  static void addTo(Fit.Builder fit, Model model, boolean switched) {
    BreakSettings settings = model.settings();
    Equations equations = model.equations();
    addSettings(fit, model, switched);
    fit.instruments(equations.instruments().stream().map(Instrument::name).toList());
    String form =
        switch (settings.effects()) {
          case NONE -> "in levels, without fixed effects";
          case UNIT -> "in first differences, which remove unit effects";
          case TIME -> "in levels, with period effects";
          case TWOWAY -> "in first differences, with unit and period effects";
        };
    Schema schema = equations.schema();
    String weights =
        schema.weights() == null ? "" : ", weighted by `" + schema.weights().name() + "`";
    fit.describe(estimator(model) + " " + form + weights + ".");
    if (equations.breaking() > 0) {
      fit.describe(selection(model));
    }
    fit.describe(errors(model, switched));
  }

  /** Records the arguments in force. */
  public static void addSettings(Fit.Builder fit, Model model, boolean switched) {
    addSettings(
        fit,
        model.settings(),
        model.equations().schema(),
        model.alpha(),
        vcov(model.settings(), switched));
  }

  static void addSettings(
      Fit.Builder fit, BreakSettings settings, Schema schema, double alpha, Vcov vcov) {
    fit.setting("method", settings.method())
        .setting("effects", settings.effects())
        .setting("vcov", vcov)
        .setting("conf_level", settings.level())
        .setting("min_length", settings.minLength());
    if (!settings.isPublished()) {
      fit.setting("alpha", alpha);
    }
    if (schema.hasInstruments()) {
      fit.setting("weighting", settings.weighting());
    }
    if (settings.breaks() >= 0) {
      fit.setting("n_breaks", settings.breaks());
    }
    if (settings.maxBreaks() < Integer.MAX_VALUE) {
      fit.setting("max_breaks", settings.maxBreaks());
    }
    if (settings.dates() != null) {
      List<String> labels =
          Arrays.stream(settings.dates()).sorted().mapToObj(schema.periods()::label).toList();
      fit.setting("dates", labels);
    }
    if (settings.request().keep().length > 0) {
      fit.setting("keep_dates", settings.request().keptLabels(schema.periods()));
    }
    if (settings.breaking() != null) {
      fit.setting("breaking", settings.breaking());
    }
    if (!settings.interceptBreaks()) {
      fit.setting("intercept_breaks", false);
    }
    if (settings.shared() != null) {
      fit.setting("shared", settings.shared());
    }
  }

  /** The estimator's name, to open a sentence. */
  public static String estimator(Model model) {
    if (!model.equations().hasInstruments()) {
      return "Least squares";
    }
    return switch (model.settings().weighting()) {
      case TWO_STAGE -> "Two-stage least squares";
      case EFFICIENT -> "Two-step efficient GMM";
      case IDENTITY -> "GMM with identity weights";
    };
  }

  /** The sentence on standard errors. */
  public static String errors(Model model, boolean switched) {
    return errors(
        vcov(model.settings(), false), model.equations().schema().clusterName(), switched);
  }

  static String errors(Vcov vcov, String cluster, boolean switched) {
    String jackknife = "from the jackknife, leaving out one `" + cluster + "` at a time";
    String kind =
        switch (vcov) {
          case JACKKNIFE -> jackknife;
          case CLUSTER -> "clustered by `" + cluster + "`";
          case HETERO -> "robust to heteroskedasticity";
          case DRISCOLL_KRAAY -> "Driscoll-Kraay";
        };
    return ERRORS_ARE + kind + (switched ? ", or Driscoll-Kraay as noted." : ".");
  }

  private static Vcov vcov(BreakSettings settings, boolean switched) {
    return settings.vcov() != null
        ? settings.vcov()
        : switched ? Vcov.DRISCOLL_KRAAY : Vcov.JACKKNIFE;
  }

  private static String selection(Model model) {
    BreakSettings settings = model.settings();
    if (settings.dates() != null) {
      return DATES_GIVEN;
    }
    if (settings.breaks() >= 0) {
      return "The number of breaks was given.";
    }
    return settings.isPublished()
        ? "Breaks are chosen by the published criterion, which depends on the data's units."
        : String.format(
            Locale.ROOT,
            "Breaks are kept by a test at level %.3g, which allows for the search over dates.",
            model.alpha());
  }
}
