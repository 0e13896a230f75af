package org.panelbreaks.common;

import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.panel.Options;
import org.panelbreaks.search.BreakRequest;

/**
 * The checked arguments of a {@link BreakProcedure}.
 *
 * @param alpha NaN for the default, which depends on the data
 * @param breaking null for every regressor
 * @param shared null for none
 * @param vcov null for the calibrated default, which depends on the data
 */
public record BreakSettings(
    Effects effects,
    Method method,
    BreakRequest request,
    double alpha,
    double level,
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
    return new BreakSettings(
        options.choice("effects", Effects.class, Effects.TWOWAY),
        method,
        BreakRequest.read(options),
        options.alpha(Double.NaN),
        options.confLevel(),
        options.names("breaking"),
        options.names("shared"),
        options.choice(
            "weighting", Weighting.class, published ? Weighting.EFFICIENT : Weighting.TWO_STAGE),
        options.choice("vcov", Vcov.class, published ? Vcov.CLUSTER : null),
        options.seed());
  }

  /** The panel's periods that the user gave, or null. */
  public int[] dates() {
    return request.dates();
  }

  public int breaks() {
    return request.breaks();
  }

  public int fixedBreaks() {
    return request.fixedBreaks();
  }

  public int minLength() {
    return request.minLength(1);
  }

  public int maxBreaks() {
    return request.maxBreaks();
  }

  public boolean isPublished() {
    return method == Method.PUBLISHED;
  }
}
