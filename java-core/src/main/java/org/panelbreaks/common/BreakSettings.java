package org.panelbreaks.common;

import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;

/**
 * The checked arguments of a {@link BreakProcedure}.
 *
 * @param breaks their number, or -1 to choose it
 * @param dates the panel's periods, or null to estimate them
 * @param alpha NaN for the default, which depends on the data
 * @param breaking null for every regressor
 * @param shared null for none
 * @param vcov null for the calibrated default, which depends on the data
 */
public record BreakSettings(
    Effects effects,
    Method method,
    int breaks,
    int[] dates,
    double alpha,
    double level,
    int minLength,
    int maxBreaks,
    List<String> breaking,
    List<String> shared,
    Weighting weighting,
    Vcov vcov,
    long seed) {

  private static final List<String> ARGUMENTS =
      List.of(
          "effects",
          "method",
          "n_breaks",
          "dates",
          "alpha",
          "conf_level",
          "min_length",
          "max_breaks",
          "weighting",
          "vcov",
          "seed");

  /** Reads the arguments of a function that also takes the further ones named. */
  public static BreakSettings read(String function, Options options, String... further) {
    List<String> allowed = new ArrayList<>(ARGUMENTS);
    allowed.addAll(List.of(further));
    options.requireOnly(function, allowed);
    Method method = options.choice("method", Method.class, Method.CALIBRATED);
    boolean published = method == Method.PUBLISHED;
    BreakSettings settings =
        new BreakSettings(
            options.choice("effects", Effects.class, Effects.TWOWAY),
            method,
            options.integer("n_breaks", -1, 0),
            options.integers("dates"),
            options.alpha(Double.NaN),
            options.confLevel(),
            options.integer("min_length", 1, 1),
            options.integer("max_breaks", Integer.MAX_VALUE, 0),
            options.names("breaking"),
            options.names("shared"),
            options.choice(
                "weighting",
                Weighting.class,
                published ? Weighting.EFFICIENT : Weighting.TWO_STAGE),
            options.choice("vcov", Vcov.class, published ? Vcov.CLUSTER : null),
            options.seed());
    settings.requireAgreement();
    return settings;
  }

  private void requireAgreement() {
    if (dates != null && breaks >= 0 && breaks != dates.length) {
      throw new PanelException(
          "`n_breaks` is " + breaks + ", but `dates` has " + dates.length + ". Give one of them.");
    }
    if (fixedBreaks() > maxBreaks) {
      throw new PanelException(
          "`max_breaks` is "
              + maxBreaks
              + ", but `"
              + (dates == null ? "n_breaks" : "dates")
              + "` asks for "
              + fixedBreaks()
              + ". Drop `max_breaks`.");
    }
  }

  /** The number of breaks that the user fixed, or -1. */
  public int fixedBreaks() {
    return dates == null ? breaks : dates.length;
  }

  public boolean isPublished() {
    return method == Method.PUBLISHED;
  }
}
