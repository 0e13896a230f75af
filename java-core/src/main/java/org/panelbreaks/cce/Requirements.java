package org.panelbreaks.cce;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Variable;

/** Refuses the models and data that cannot be fitted, before any date is searched. */
final class Requirements {
  private Requirements() {}

  static void ofModel(Panel panel) {
    CceBreaks.SIGNATURE.check(panel);
    if (panel.regressors().isEmpty()) {
      throw new PanelException(
          "cce_breaks looks for breaks in slopes, and the formula has no regressor. Add one, or"
              + " use common_breaks with effects = \"none\" for a break in the mean.");
    }
    if (panel.hasInstruments() && panel.instruments().size() < panel.regressors().size()) {
      throw new PanelException(
          "The formula has "
              + Note.count(panel.regressors().size(), "regressor")
              + " and "
              + Note.count(panel.instruments().size(), "instrument")
              + ". List at least as many instruments after the bar, the exogenous regressors"
              + " among them.");
    }
  }

  /** The outcome must vary, and each regressor have a slope in some unit when nothing breaks. */
  static void ofData(CceSample sample, SlopeLayout slopes) {
    if (IntStream.range(0, sample.unitCount())
        .mapToObj(sample::series)
        .noneMatch(series -> Basis.of(series.controls()).add(series.y()))) {
      throw new PanelException(
          "`"
              + sample.panel().outcome().name()
              + "` does not change within units"
              + (sample.averaged() ? ", or moves alike in all of them" : "")
              + ", so the regressors have nothing to explain. Check the formula's left side.");
    }
    int regressors = slopes.regressors();
    boolean[] found = new boolean[regressors];
    int lacking = 0;
    for (int unit = 0; unit < sample.unitCount() && lacking < regressors; unit++) {
      UnitSeries series = sample.series(unit);
      Basis basis = Basis.of(series.controls());
      Arrays.stream((series.z().length > 0 ? series.instrumented() : series).x())
          .forEach(basis::add);
      boolean[] ambiguous = basis.ambiguous();
      for (int j = 0; j < regressors; j++) {
        found[j] |= !ambiguous[series.controls().length + j];
      }
      while (lacking < regressors && found[lacking]) {
        lacking++;
      }
    }
    // Of several that repeat each other, the last is the one to drop.
    for (int j = regressors - 1; j >= 0; j--) {
      if (!found[j]) {
        throw new PanelException(whyNoSlope(sample, j));
      }
    }
  }

  /** Whether the regressor is among the instruments, or there are none. */
  static boolean isExogenous(Panel panel, int regressor) {
    return !panel.hasInstruments()
        || names(panel.instruments()).contains(panel.regressors().get(regressor).name());
  }

  static List<String> names(List<Variable> variables) {
    return variables.stream().map(Variable::name).toList();
  }

  private static String whyNoSlope(CceSample sample, int regressor) {
    Panel panel = sample.panel();
    boolean constant = true;
    boolean common = true;
    boolean repeats = true;
    for (int unit = 0; unit < sample.unitCount(); unit++) {
      UnitSeries series = sample.series(unit);
      double[] values = series.x()[regressor];
      int intercept = panel.intercept() ? 1 : 0;
      constant &= !Basis.of(Arrays.copyOf(series.controls(), intercept)).add(values);
      Basis basis = Basis.of(series.controls());
      common &= !Basis.of(series.controls()).add(values);
      Arrays.stream(series.x(), 0, regressor).forEach(basis::add);
      repeats &= !basis.add(values);
    }
    String name = "`" + panel.regressors().get(regressor).name() + "`";
    if (constant) {
      return name + " does not change within units, so unit effects absorb it. Drop it.";
    }
    if (common) {
      return name
          + " moves alike in every unit, so the cross-section averages absorb it. Drop it, or turn"
          + " `averages` off.";
    }
    if (repeats || !panel.hasInstruments()) {
      return name
          + " is collinear with the other regressors"
          + (sample.averaged() ? " and the cross-section averages" : "")
          + " in every unit. Drop it, or one of those that it repeats.";
    }
    return "The instruments identify no unit's slope of "
        + name
        + ". Add an instrument that changes within units, is not common to them all, and does not"
        + " repeat the others.";
  }
}
