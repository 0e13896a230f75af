package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.panelbreaks.data.Schema;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.PanelException;

/** What keeps data from being fitted: refusals, and the obstacles to one fit among several. */
final class Checks {
  static final String FEWER_MOMENTS =
      "Set `max_lags` to a small number such as 2, set `collapse`, or use fewer regressors.";

  /** A round figure far past a short panel. Listing the moments takes the square of it. */
  private static final int MOST_PERIODS = 500;

  /** A round figure, at which one matrix of moments takes 200 MB and its factor half a minute. */
  private static final int MOST_MOMENTS = 5000;

  /** The covariances and factors of the estimate and of the fits that the tests hold beside it. */
  private static final int MATRICES_HELD = 8;

  /** A generous guess at the objects that list one product and its formulas. */
  private static final int BYTES_PER_PRODUCT = 400;

  private Checks() {}

  /** Refuses parts of a model that the estimator has no use for, and panels that are too large. */
  static void requireSupported(Schema schema, EffectSettings settings) {
    EffectBreaks.SIGNATURE.check(schema);
    if (schema.regressors().isEmpty()) {
      throw new PanelException(
          "The formula has no regressor. Add one, or the outcome's lag, as in `y ~ l(y)`.");
    }
    int periods = schema.periodCount();
    Limits.requireAtMost(
        periods,
        MOST_PERIODS,
        "periods in `" + schema.periods().name() + "`",
        "effect_breaks is for many units and few periods. Check the time column, or aggregate.");
    double reach = Math.min(periods, 2.0 * settings.maxLags() + 3);
    Limits.requireMemory(
        BYTES_PER_PRODUCT * reach * periods * (schema.regressors().size() + 1),
        "Listing the moments of " + periods + " periods",
        "Set `max_lags`, or use fewer periods or regressors.");
  }

  /**
   * Refuses a panel with no differences, and variables that the effects or the others absorb. Gives
   * their cross-products.
   */
  static double[] requireVariation(Demeaned data, EffectSettings settings) {
    if (data.differences().isEmpty()) {
      throw new PanelException(
          "No two units have complete rows in the same two consecutive periods, so there is"
              + " nothing to difference. Check the unit and time columns, and the missing values.");
    }
    List<Equation> equations = new ArrayList<>(data.differences());
    if (settings.sets().contains(MomentSet.FIRST_EQUATION)) {
      equations.add(data.levels().get(0));
    }
    int size = data.regressors() + 1;
    double[] scatter = data.sums().stacked(equations.stream().map(Equation::columns), size);
    double rootRows = Math.sqrt(equations.stream().mapToDouble(Equation::count).sum());
    double[] stored = new double[size];
    Arrays.setAll(
        stored, v -> v < size - 1 ? rootRows * data.schema().regressors().get(v).magnitude() : 0);
    Cholesky ofRegressors = new Cholesky(scatter, size, stored);
    Cholesky ofAll = new Cholesky(scatter, size);
    for (int v = 0; v < size; v++) {
      if (!(v < size - 1 ? ofRegressors : ofAll).keeps(v)) {
        throw new PanelException(
            v == data.regressors()
                ? exactFit(data, "the regressors and the unit and period effects")
                : absorbed(data, v, scatter[v * size + v] > 0));
      }
    }
    return scatter;
  }

  static String exactFit(Demeaned data, String by) {
    return "The outcome `"
        + data.schema().outcome().name()
        + "` is fitted exactly by "
        + by
        + ", so there is no error to weight or test. Check the formula, and that there are"
        + " enough rows.";
  }

  private static String absorbed(Demeaned data, int variable, boolean varies) {
    String name = "`" + data.name(variable) + "`";
    if (varies) {
      return name
          + " is a linear combination of the regressors before it and the unit and period effects."
          + " Drop it.";
    }
    boolean differsByUnit =
        data.levels().stream().anyMatch(level -> level.columns()[variable].varies());
    return differsByUnit
        ? name
            + " does not change within units, or changes alike for all, so the unit and period"
            + " effects absorb it. Drop it."
        : name + " is the same for all units in each period, so period effects absorb it. Drop it.";
  }

  /** Too few moments for the parameters, or too many for the units or the machine. */
  static Optional<String> momentCount(Demeaned data, int moments, int parameters) {
    if (moments < parameters) {
      return Optional.of(
          "With "
              + Note.count(data.levels().size(), "usable period")
              + ", the model has "
              + Note.count(moments, "moment")
              + " for "
              + Note.count(parameters, "parameter")
              + ". Add periods, raise `max_lags`, name more `moments`, or lower `ma`, `lag` or"
              + " `factors`.");
    }
    if (moments >= data.size()) {
      return Optional.of(
          "There are "
              + Note.count(moments, "moment")
              + " and only "
              + Note.count(data.size(), "unit")
              + (data.sample().dropsGaps() ? " with every period, which factors need" : "")
              + ", but GMM needs more units than moments. "
              + FEWER_MOMENTS);
    }
    return room(moments);
  }

  /** More moments than the limit, or than the heap can hold. */
  static Optional<String> room(int moments) {
    double bytes = (double) Double.BYTES * MATRICES_HELD * moments * moments;
    return Limits.overCount(moments, MOST_MOMENTS, "moments", FEWER_MOMENTS)
        .or(() -> Limits.overMemory(bytes, "A fit with " + moments + " moments", FEWER_MOMENTS));
  }

  /** A slope that a step leaves open. The slopes follow so many other parameters. */
  static Optional<String> openSlope(Demeaned data, Step step, int others) {
    return IntStream.range(0, data.regressors())
        .filter(k -> !step.identifies(others + k))
        .mapToObj(
            k ->
                "The moments do not determine the slope of `"
                    + data.name(k)
                    + "`: it must change in several periods, and apart from the other regressors."
                    + " Drop it, or name more `moments`, such as \"first_level\".")
        .findFirst();
  }
}
