package org.panelbreaks.common;

import java.util.List;
import org.panelbreaks.data.Schema;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.Signature;
import org.panelbreaks.inference.Signature.Input;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;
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
    boolean interceptBreaks,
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
              "keep_dates",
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
        options.flag("intercept_breaks", true),
        options.choice(
            "weighting", Weighting.class, published ? Weighting.EFFICIENT : Weighting.TWO_STAGE),
        options.choice("vcov", Vcov.class, published ? Vcov.CLUSTER : null),
        options.seed(),
        options.has("draws") ? options.integer("draws", 0, 1) : 0);
  }

  /** The model's regressors, sorted by the roles that these arguments give them. */
  public Regressors regressors(Schema schema) {
    Regressors regressors = Regressors.of(schema, effects, breaking, shared);
    if (interceptBreaks) {
      return regressors;
    }
    if (regressors.intercept() < 0) {
      throw new PanelException(
          "`intercept_breaks` concerns the intercept, and the model has none: only effects ="
              + " \"none\" has one, unless the formula has `- 1`. Drop the argument.");
    }
    if (breaking != null && breaking.contains(Panel.INTERCEPT)) {
      throw new PanelException(
          "`breaking` names the intercept, but `intercept_breaks` is false. Drop one of the two.");
    }
    return regressors.withSteadyIntercept();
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
