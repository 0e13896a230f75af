package org.panelbreaks.bai;

import java.util.List;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.search.BreakRequest;

/**
 * The arguments of {@code break_tests}, checked.
 *
 * @param effects null where they are left to the data
 * @param trimming NaN where it is left to the data
 * @param averages the regressors to average: null for all, and empty for none
 * @param between the first and last of the panel's periods at which a break is sought, or null
 * @param draws of signs; with none, the tables decide
 */
record TestSettings(
    Method method,
    Effects effects,
    TestVcov vcov,
    double trimming,
    List<String> breaking,
    boolean interceptBreaks,
    boolean shifting,
    List<String> averages,
    boolean trend,
    BreakRequest request,
    int[] between,
    double alpha,
    int draws,
    double confLevel,
    long seed) {

  static final String[] ARGUMENTS = {
    "method",
    "effects",
    "vcov",
    "trimming",
    "breaking",
    "intercept_breaks",
    "shifting",
    "averages",
    "trend",
    "dates",
    "n_breaks",
    "max_breaks",
    "between",
    "alpha",
    "draws",
    "conf_level",
    "seed"
  };

  /** The customary level. */
  private static final double USUAL_ALPHA = 0.05;

  static TestSettings read(Options options) {
    Method method = options.choice("method", Method.class, Method.CALIBRATED);
    boolean published = method == Method.PUBLISHED;
    double alpha = options.alpha(USUAL_ALPHA);
    int draws = options.integer("draws", published ? 0 : -1, 0);
    if (published && draws > 0) {
      throw new PanelException(
          "The published method decides by the tables, and takes no `draws`. Drop it, or drop"
              + " `method`.");
    }
    int[] between = options.integers("between");
    if (between != null && (between.length != 2 || between[0] > between[1])) {
      throw new PanelException("`between` must be two dates, the earlier first.");
    }
    options.integer("max_breaks", 1, 1);
    return new TestSettings(
        method,
        options.choice("effects", Effects.class, null),
        options.choice("vcov", TestVcov.class, published ? TestVcov.CLASSICAL : TestVcov.HETERO),
        options.number(
            "trimming",
            Double.NaN,
            share -> share > 0 && share <= 0.5,
            "a share above 0 and at most 0.5"),
        options.names("breaking"),
        options.flag("intercept_breaks", true),
        options.flag("shifting", false),
        averages(options),
        options.flag("trend", false),
        BreakRequest.read(options),
        between,
        alpha,
        draws == 0 ? 0 : SignFlips.drawsFor(Math.max(0, draws), alpha),
        options.confLevel(),
        options.seed());
  }

  private static List<String> averages(Options options) {
    Object given = options.raw("averages");
    if (given instanceof Number) {
      throw options.refusal("averages", "true, false or the names of regressors");
    }
    if (given == null || given instanceof Boolean) {
      return Boolean.TRUE.equals(given) ? null : List.of();
    }
    return options.names("averages");
  }

  boolean isPublished() {
    return method == Method.PUBLISHED;
  }

  boolean hasAverages() {
    return averages == null || !averages.isEmpty();
  }

  Effects effectsFor(int units) {
    return effects != null
        ? effects
        : units == 1 ? Effects.NONE : isPublished() ? Effects.UNIT : Effects.TWOWAY;
  }
}
