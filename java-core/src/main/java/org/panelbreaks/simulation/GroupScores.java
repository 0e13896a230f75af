package org.panelbreaks.simulation;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Assignment;

/** The metrics of a fit's groups and their breaks, under the best pairing with the true groups. */
final class GroupScores {

  /** Stands for the partner of a group that has none. */
  private static final int UNPAIRED = -1;

  private GroupScores() {}

  static void score(Sample sample, Fit fit, Scores scores) {
    Truth truth = sample.truth();
    FoundGroups found = FoundGroups.of(fit, sample.units());
    Pairing first = Pairing.best(truth, 0, found.at(0));
    if (truth.members().length > 1) {
      Pairing last = Pairing.best(truth, truth.periods() - 1, found.at(sample.periods() - 1));
      scores.mean("misclassified_before", first.misclassified(sample));
      scores.mean("misclassified_after", last.misclassified(sample));
      BreakScores.score(sample, fit.breaks(), scores);
    } else {
      scores.mean("misclassified", first.misclassified(sample));
      for (int group = 1; group <= truth.groups(); group++) {
        scoreBreaks(sample, group, first.partners()[group - 1], fit, scores);
      }
    }
    if (!scores.options().has("groups")) {
      scores.share(
          "right_groups",
          Arrays.stream(found.members())
              .allMatch(row -> Arrays.stream(row).distinct().count() == truth.groups()));
    }
  }

  private static void scoreBreaks(Sample sample, int group, int partner, Fit fit, Scores scores) {
    if (partner == UNPAIRED) {
      scores.add(new Metric("right_count", group, Summary.MEAN), 0);
      scores.add(new Metric("exact_dates", group, Summary.MEAN), 0);
    } else {
      List<Tables.Break> own = fit.breaks().stream().filter(b -> b.group() == partner + 1).toList();
      BreakScores.score(sample, group, own, scores);
    }
  }

  /**
   * Each true group's partner among the found ones.
   *
   * @param agreed the units that are in their true group's partner
   */
  private record Pairing(int[] partners, int agreed) {
    static Pairing best(Truth truth, int period, int[] found) {
      int[][] table = FoundGroups.crossTable(truth.membersAt(period), truth.groups(), found);
      int size = Math.max(table.length, table[0].length);
      long[][] gains = new long[size][size];
      for (int group = 0; group < table.length; group++) {
        gains[group] = Arrays.copyOf(Arrays.stream(table[group]).asLongStream().toArray(), size);
      }
      int[] partners = Assignment.best(gains);
      int agreed = 0;
      for (int group = 0; group < table.length; group++) {
        long shared = gains[group][partners[group]];
        agreed += (int) shared;
        partners[group] = shared > 0 ? partners[group] : UNPAIRED;
      }
      return new Pairing(partners, agreed);
    }

    double misclassified(Sample sample) {
      return (sample.units() - agreed) / (double) sample.units();
    }
  }
}
