package org.panelbreaks.common;

import java.util.List;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.Signature;
import org.panelbreaks.inference.Signature.Input;
import org.panelbreaks.inference.Tables;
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
 * @param draws of signs; 0 where the user left that to the level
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
    long seed,
    int draws) {

  /** What every estimator with these settings takes and gives. */
  public static final Signature SHARED =
      Signature.of("", "")
          .takes(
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
              "seed")
          .takes(Input.INSTRUMENTS)
          .gives(
              List.of(
                  Tables.Estimate.class,
                  Tables.Break.class,
                  Tables.Change.class,
                  Tables.PeriodEstimate.class,
                  Tables.ProfilePoint.class,
                  Tables.Candidate.class,
                  Tables.Test.class));

  /** Reads the arguments of the estimator with this signature. */
  public static BreakSettings read(Signature signature, Options options) {
    signature.check(options);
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
        options.seed(),
        options.has("draws") ? options.integer("draws", 0, 1) : 0);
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
