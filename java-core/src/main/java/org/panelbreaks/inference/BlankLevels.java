package org.panelbreaks.inference;

import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.panel.Note;

/** Reports a regressor whose slope the unit effects absorb, so that only its changes are known. */
public final class BlankLevels {
  private static final Interval BLANK =
      new Interval(Double.NaN, Double.NaN, Double.NaN, Double.NaN, Double.NaN, Double.NaN);

  private BlankLevels() {}

  /** Blanks the first regime of each of these regressors, which was fitted as zero, and says so. */
  public static void addTo(Fit.Builder fit, List<String> variables) {
    for (String variable : variables) {
      blankEstimate(fit, variable);
      blankFirstPeriod(fit, variable);
      fit.note(
          Note.info(
              "`"
                  + variable
                  + "` is constant within units, so unit effects absorb its slope, but not the changes"
                  + " in it. Its first regime is blank, and later ones show the change since the first."
                  + " So does `by_period`. Views whose effects shift cannot see such a change, and are not used."));
    }
  }

  private static void blankEstimate(Fit.Builder fit, String variable) {
    List<Tables.Estimate> rows = new ArrayList<>(fit.rows(Tables.Estimate.class));
    for (int k = 0; k < rows.size(); k++) {
      Tables.Estimate e = rows.get(k);
      if (e.regime() == 1 && e.variable().equals(variable)) {
        rows.set(
            k, new Tables.Estimate(e.group(), 1, e.start(), e.end(), variable, e.term(), BLANK));
        fit.blankCovariance(k);
      }
    }
    fit.table(Tables.Estimate.class, rows);
  }

  /** A run of periods may share the first estimate. */
  private static void blankFirstPeriod(Fit.Builder fit, String variable) {
    List<Tables.PeriodEstimate> rows = new ArrayList<>(fit.rows(Tables.PeriodEstimate.class));
    int[] own = Indices.where(rows.size(), k -> rows.get(k).variable().equals(variable));
    double first = own.length == 0 ? Double.NaN : rows.get(own[0]).estimate();
    for (int k = 0; k < own.length && rows.get(own[k]).estimate() == first; k++) {
      Tables.PeriodEstimate e = rows.get(own[k]);
      rows.set(
          own[k], new Tables.PeriodEstimate(e.group(), e.time(), variable, Double.NaN, Double.NaN));
    }
    fit.table(Tables.PeriodEstimate.class, rows);
  }
}
