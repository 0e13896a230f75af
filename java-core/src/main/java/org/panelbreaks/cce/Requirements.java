package org.panelbreaks.cce;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Schema;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.PanelException;

/** Refuses the models and data that cannot be fitted, before any date is searched. */
final class Requirements {
  private Requirements() {}

  static void ofModel(Schema model) {
    CceBreaks.SIGNATURE.check(model);
    if (model.regressors().isEmpty()) {
      throw new PanelException(
          "cce_breaks looks for breaks in slopes, and the formula has no regressor. Add one, or"
              + " use common_breaks with effects = \"none\" for a break in the mean.");
    }
    if (model.hasInstruments() && model.instruments().size() < model.regressors().size()) {
      throw new PanelException(
          "The formula has "
              + Note.count(model.regressors().size(), "regressor")
              + " and "
              + Note.count(model.instruments().size(), "instrument")
              + ". List at least as many instruments after the bar, the exogenous regressors"
              + " among them.");
    }
  }

  static void ofRows(CceSample sample) {
    if (sample.longest() == 0) {
      throw new PanelException(
          "No row has a value for every variable of the formula. Look for a column that is all"
              + " missing, or for a lag longer than the panel.");
    }
  }

  /** Some unit must have enough rows for its regression, and data that vary. */
  static void ofUnits(CceSample sample, boolean averages) {
    if (sample.unitCount() == 0) {
      throw new PanelException(
          "Each unit has its own regression, which needs "
              + sample.rows().needs().leastEquations()
              + " complete rows, and the longest unit has "
              + sample.longest()
              + ". Use fewer regressors"
              + (averages && sample.model().unitCount() > 1 ? ", turn `averages` off," : ",")
              + " or drop `method`, which lets the units be pooled.");
    }
    if (sample.isClustered() && sample.rows().clusters() == 1) {
      throw new PanelException(
          "`%s` puts all units in one cluster, which leaves no standard error. Name another `cluster`, or none."
              .formatted(sample.model().clusterName()));
    }
    ofData(sample);
  }

  /** The outcome must vary, and each regressor have a slope in some unit when nothing breaks. */
  private static void ofData(CceSample sample) {
    int regressors = sample.model().regressors().size();
    double[] found = sample.sum(units -> varying(units, regressors));
    if (found[regressors] == 0) {
      throw new PanelException(
          "`"
              + sample.model().outcome().name()
              + "` does not change within units"
              + (sample.averaged() ? ", or moves alike in all of them" : "")
              + ", so the regressors have nothing to explain. Check the formula's left side.");
    }
    // Of several that repeat each other, the last is the one to drop.
    for (int j = regressors - 1; j >= 0; j--) {
      if (found[j] == 0) {
        throw new PanelException(whyNoSlope(sample, j));
      }
    }
  }

  /**
   * Marks each regressor that has a slope in one of these units, and then an outcome that varies.
   */
  private static double[] varying(Iterable<UnitSeries> units, int regressors) {
    double[] found = new double[regressors + 1];
    for (UnitSeries unit : units) {
      Basis basis = Basis.of(unit.controls());
      found[regressors] += basis.copy().add(unit.y()) ? 1 : 0;
      Arrays.stream((unit.z().length > 0 ? unit.instrumented() : unit).x()).forEach(basis::add);
      boolean[] ambiguous = basis.ambiguous();
      for (int j = 0; j < regressors; j++) {
        found[j] += ambiguous[unit.controls().length + j] ? 0 : 1;
      }
      if (Arrays.stream(found).allMatch(count -> count > 0)) {
        break;
      }
    }
    return found;
  }

  /** Whether the regressor is among the instruments, or there are none. */
  static boolean isExogenous(Schema model, int regressor) {
    return !model.hasInstruments()
        || names(model.instruments()).contains(model.regressors().get(regressor).name());
  }

  static List<String> names(List<Field> fields) {
    return fields.stream().map(Field::name).toList();
  }

  private static String whyNoSlope(CceSample sample, int regressor) {
    Schema model = sample.model();
    int intercept = model.intercept() ? 1 : 0;
    // The units in which it varies, does so beside the controls, and beside the regressors too.
    double[] varies =
        sample.sum(
            3,
            (unit, sums) -> {
              double[] values = unit.x()[regressor];
              sums[0] += Basis.of(Arrays.copyOf(unit.controls(), intercept)).add(values) ? 1 : 0;
              Basis basis = Basis.of(unit.controls());
              sums[1] += basis.copy().add(values) ? 1 : 0;
              Arrays.stream(unit.x(), 0, regressor).forEach(basis::add);
              sums[2] += basis.add(values) ? 1 : 0;
            });
    String name = "`" + model.regressors().get(regressor).name() + "`";
    if (varies[0] == 0) {
      return name + " does not change within units, so unit effects absorb it. Drop it.";
    }
    if (varies[1] == 0) {
      return sample.averaged()
          ? name
              + " moves alike in every unit, so the cross-section averages absorb it. Drop it, or turn"
              + " `averages` off."
          : name + " repeats the `trend` or the `known_factors` in every unit. Drop one of them.";
    }
    if (varies[2] == 0 || !model.hasInstruments()) {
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
