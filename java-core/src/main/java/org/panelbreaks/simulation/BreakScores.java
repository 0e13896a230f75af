package org.panelbreaks.simulation;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.inference.Tables;

/** The metrics that compare a fit's break dates with the true ones. */
public final class BreakScores {
  private BreakScores() {}

  /** Scores the breaks of a fit without groups. */
  public static void score(Sample sample, List<Tables.Break> found, Scores scores) {
    score(sample, Tables.NONE, found, scores);
  }

  /**
   * Records {@code right_count}, {@code exact_dates} and {@code hausdorff}; with diagnostics, also
   * {@code date_coverage} and {@code single_date} where the count is right.
   *
   * @param group the true group, from 1, or {@link Tables#NONE} for the whole panel
   */
  static void score(Sample sample, int group, List<Tables.Break> found, Scores scores) {
    int[] truth = sample.truth().dates()[Math.max(0, group - 1)];
    int[] dates = new int[found.size()];
    Arrays.setAll(dates, j -> found.get(j).date() - sample.presample());
    boolean rightCount = dates.length == truth.length;
    scores.add(mean("right_count", group), rightCount ? 1 : 0);
    scores.add(mean("exact_dates", group), Arrays.equals(dates, truth) ? 1 : 0);
    if (truth.length == 0) {
      return;
    }
    scores.add(mean("hausdorff", group), hausdorff(dates, truth) / sample.truth().periods());
    if (scores.diagnostics()) {
      boolean hasSets = rightCount && found.stream().allMatch(b -> b.dateLow() != Tables.NONE);
      double covered = 0;
      double single = 0;
      for (int j = 0; hasSets && j < truth.length; j++) {
        Tables.Break one = found.get(j);
        int date = truth[j] + sample.presample();
        covered += one.dateLow() <= date && date <= one.dateHigh() ? 1 : 0;
        single += one.dateLow() == one.dateHigh() ? 1 : 0;
      }
      scores.add(mean("date_coverage", group), hasSets ? covered / truth.length : Double.NaN);
      scores.add(mean("single_date", group), hasSets ? single / truth.length : Double.NaN);
    }
  }

  /** The farthest that a date of either set lies from the other set; NaN if either is empty. */
  static double hausdorff(int[] found, int[] truth) {
    if (found.length == 0 || truth.length == 0) {
      return Double.NaN;
    }
    return Math.max(farthest(found, truth), farthest(truth, found));
  }

  private static int farthest(int[] from, int[] to) {
    return IntStream.of(from)
        .map(date -> IntStream.of(to).map(other -> Math.abs(other - date)).min().orElseThrow())
        .max()
        .orElseThrow();
  }

  private static Metric mean(String name, int group) {
    return new Metric(name, group, Summary.MEAN);
  }
}
