package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;

/** The refusals of data that cannot be fitted. */
final class Checks {
  private static final int MOST_PERIODS = 500;
  private static final int COPIES_OF_DATA = 2;
  private static final int BYTES_PER_PRODUCT = 400;

  private Checks() {}

  /** A fit that only adds to the report: empty where the data do not allow it. */
  static <T> Optional<T> attempt(Supplier<T> fit) {
    try {
      return Optional.of(fit.get());
    } catch (PanelException refusal) {
      return Optional.empty();
    }
  }

  /** Refuses parts of a model that the estimator has no use for, and panels that are too large. */
  static void requireSupported(Panel panel, EffectSettings settings) {
    EffectBreaks.SIGNATURE.check(panel);
    if (panel.regressors().isEmpty()) {
      throw new PanelException(
          "The formula has no regressor. Add one, or the outcome's lag, as in `y ~ l(y)`.");
    }
    int periods = panel.periodCount();
    Limits.requireAtMost(
        periods,
        MOST_PERIODS,
        "periods in `" + panel.periods().name() + "`",
        "effect_breaks is for many units and few periods. Check the time column, or aggregate.");
    double reach = Math.min(periods, 2.0 * settings.maxLags() + 3);
    double bytesPerPeriod = 8.0 * COPIES_OF_DATA * panel.unitCount() + BYTES_PER_PRODUCT * reach;
    Limits.requireMemory(
        bytesPerPeriod * periods * (panel.regressors().size() + 1),
        "effect_breaks on " + panel.unitCount() + " units by " + periods + " periods",
        "Use fewer units, periods or regressors.");
  }

  /** Refuses a panel with no differences, and variables that the effects or the others absorb. */
  static void requireVariation(Demeaned data, EffectSettings settings) {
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
    double[] scatter = new double[size * size];
    for (Equation equation : equations) {
      Vectors.addTo(scatter, 1, UnitSums.gram(equation.columns(), data.size(), data.run()));
    }
    Cholesky factor = new Cholesky(scatter, size);
    for (int v = 0; v < size; v++) {
      if (!factor.keeps(v)) {
        throw v == data.regressors()
            ? exactFit(data, "the regressors and the unit and period effects")
            : new PanelException(absorbed(data, v, scatter[v * size + v] > 0));
      }
    }
  }

  static PanelException exactFit(Demeaned data, String by) {
    return new PanelException(
        "The outcome `"
            + data.panel().outcome().name()
            + "` is fitted exactly by "
            + by
            + ", so there is no error to weight or test. Check the formula, and that there are"
            + " enough rows.");
  }

  private static String absorbed(Demeaned data, int variable, boolean varies) {
    String name = "`" + data.panel().regressors().get(variable).name() + "`";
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

  static void requireMomentCount(Demeaned data, int moments, int parameters) {
    if (moments < parameters) {
      throw new PanelException(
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
      throw new PanelException(
          "There are "
              + Note.count(moments, "moment")
              + " and only "
              + Note.count(data.size(), "unit")
              + (data.dropsGaps() ? " with every period, which factors need" : "")
              + ", but GMM needs more units than moments. "
              + MomentPasses.FEWER_MOMENTS);
    }
  }

  /** Refuses a step that leaves a slope open. The slopes follow so many other parameters. */
  static void requireIdentified(Demeaned data, Step step, int others) {
    for (int k = 0; k < data.regressors(); k++) {
      if (!step.identifies(others + k)) {
        throw new PanelException(
            "The moments do not determine the slope of `"
                + data.panel().regressors().get(k).name()
                + "`: it must change in several periods, and apart from the other regressors."
                + " Drop it, or name more `moments`, such as \"first_level\".");
      }
    }
  }
}
