package org.panelbreaks.simulation;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;

/** The metrics of a fit's groups and their breaks, under the best pairing with the true groups. */
final class GroupScores {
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
      // The best pairing of each subset of the true groups, as the found ones join in turn.
      Pairing[] best = new Pairing[1 << table.length];
      int[] none = new int[table.length];
      Arrays.fill(none, UNPAIRED);
      Arrays.fill(best, new Pairing(none, 0));
      for (int other = 0; other < table[0].length; other++) {
        for (int subset = best.length - 1; subset > 0; subset--) {
          for (int group = 0; group < table.length; group++) {
            int rest = subset & ~(1 << group);
            int agreed = best[rest].agreed() + table[group][other];
            if (rest != subset && agreed > best[subset].agreed()) {
              int[] partners = best[rest].partners().clone();
              partners[group] = other;
              best[subset] = new Pairing(partners, agreed);
            }
          }
        }
      }
      return best[best.length - 1];
    }

    double misclassified(Sample sample) {
      return (sample.units() - agreed) / (double) sample.units();
    }
  }
}
