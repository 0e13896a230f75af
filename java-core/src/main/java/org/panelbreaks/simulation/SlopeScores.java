package org.panelbreaks.simulation;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Tables;

/** {@code rmse} and {@code coverage}, over every unit's slopes in every period. */
final class SlopeScores {
  private SlopeScores() {}

  static void score(Sample sample, Fit fit, Scores scores) {
    Truth truth = sample.truth();
    FoundGroups found = FoundGroups.of(fit, sample.units());
    Interval[][][] estimates = byPeriod(fit.estimates(), truth.variables(), sample.periods());
    double squares = 0;
    double covered = 0;
    int[][] units = null;
    for (int t = 0; t < truth.periods(); t++) {
      int period = t + sample.presample();
      boolean sameGroups =
          t > 0
              && truth.membersAt(t) == truth.membersAt(t - 1)
              && found.at(period) == found.at(period - 1);
      if (!sameGroups) {
        units = FoundGroups.crossTable(truth.membersAt(t), truth.groups(), found.at(period));
      }
      for (int group = 0; group < units.length; group++) {
        double[] slopes = truth.slopes()[group][t];
        for (int other = 0; other < units[group].length; other++) {
          int count = units[group][other];
          for (int k = 0; count > 0 && k < slopes.length; k++) {
            Interval estimate = estimates[other][k][period];
            if (estimate == null) {
              throw new IllegalStateException("The fit has no slope for period " + (t + 1) + ".");
            }
            double error = estimate.estimate() - slopes[k];
            squares += count * error * error;
            covered += Scores.covers(estimate, slopes[k]) ? count : 0;
          }
        }
      }
    }
    double cells = (double) sample.units() * truth.periods() * truth.variables().size();
    scores.mean("rmse", Math.sqrt(squares / cells));
    scores.mean("coverage", covered / cells);
  }

  /** The estimates by found group, regressor and panel period. */
  private static Interval[][][] byPeriod(
      List<Tables.Estimate> rows, List<String> variables, int periods) {
    int groups = Math.max(1, rows.stream().mapToInt(Tables.Estimate::group).max().orElse(1));
    Interval[][][] estimates = new Interval[groups][variables.size()][periods];
    for (Tables.Estimate row : rows) {
      int k = variables.indexOf(row.variable());
      for (int group = 0; k >= 0 && group < groups; group++) {
        if (row.group() == Tables.NONE || row.group() == group + 1) {
          Arrays.fill(estimates[group][k], row.start(), row.end() + 1, row.value());
        }
      }
    }
    return estimates;
  }
}
