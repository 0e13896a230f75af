package org.panelbreaks.inference;

import java.io.Serializable;

/**
 * The rows of a fit's tables.
 *
 * <p>Units and periods are the panel's indices, from 0. Groups, regimes, factors and break numbers
 * count from 1. {@link #NONE} marks a blank integer, and NaN a blank number. A break's date is the
 * first period of the new regime.
 */
public final class Tables {
  /** A blank group, regime or period. */
  public static final int NONE = -1;

  /** Staiger and Stock's rule of thumb: a lower {@code first_stage_f} means weak instruments. */
  public static final double WEAK_F = 10;

  private Tables() {}

  /**
   * One coefficient. One that cannot break has no regime and spans the sample; one that all groups
   * share has no group.
   *
   * @param effectiveClusters see {@link EffectiveClusters}
   */
  public record Estimate(
      int group,
      int regime,
      int start,
      int end,
      String variable,
      String term,
      Interval value,
      double effectiveClusters) {
    /** With a blank number of clusters. */
    public Estimate(
        int group, int regime, int start, int end, String variable, String term, Interval value) {
      this(group, regime, start, end, variable, term, value, Double.NaN);
    }
  }

  /** One break, its test, and the ends of its date's confidence set. */
  public record Break(
      int group, int date, double statistic, double pValue, int dateLow, int dateHigh) {}

  /** One coefficient's jump at one break. */
  public record Change(
      int group, int date, String variable, Interval value, double effectiveClusters) {
    /** With a blank number of clusters. */
    public Change(int group, int date, String variable, Interval value) {
      this(group, date, variable, value, Double.NaN);
    }
  }

  /** One coefficient of the fit with a break in every period. */
  public record PeriodEstimate(
      int group, int time, String variable, double estimate, double stdError) {}

  /** The loss with one break moved to another date between its neighbours. */
  public record ProfilePoint(int group, int breakNumber, int date, double loss) {}

  /** A unit's group. The regime is blank unless membership can change. */
  public record Membership(int unit, int group, double probability, int regime)
      implements Serializable {}

  /** The number of units that went from one group to another at a break. */
  public record Move(int date, int fromGroup, int toGroup, int units) {}

  /** One set of dates that was considered. */
  public record Candidate(
      int group,
      int nBreaks,
      int[] dates,
      double penalty,
      double loss,
      double criterion,
      boolean chosen) {}

  /** One number of groups that was considered. The regime is blank unless membership can change. */
  public record GroupChoice(int groups, double ssr, double criterion, boolean chosen, int regime) {}

  /** One test, under a fixed snake-case name. */
  public record Test(
      int group, int regime, String test, double statistic, double df, double pValue) {}

  /** One unit's own slope. */
  public record UnitSlope(int unit, int regime, String variable, double estimate)
      implements Serializable {}

  /** One factor's value in one period. */
  public record FactorValue(int time, int factor, double value) {}

  /** One entry of the matrix that removes the factors. */
  public record PiEntry(int row, int time, double value) {}

  /** The test that no unit's effect breaks at one date. */
  public record DateTest(int date, double statistic, double df, double pValue) {}

  /** One value of {@code ma} or {@code factors} that was considered, with its J test. */
  public record OrderChoice(
      String argument,
      int value,
      double statistic,
      double df,
      double pValue,
      double criterion,
      boolean chosen) {}

  /** A coefficient of another estimator, for comparison. */
  public record Comparison(String estimator, String variable, double estimate, double stdError) {}

  /**
   * One look's own first break. A window also has the date at which it ends.
   *
   * @param statistic its evidence: standard deviations above its own draws, less its handicap
   */
  public record ViewEvidence(
      String transform,
      boolean shifting,
      String shape,
      int date,
      double statistic,
      double pValue,
      boolean chosen,
      int end) {}

  /** One look's evidence for a break at one date, and what the largest of all must exceed. */
  public record ScanPoint(
      String transform,
      boolean shifting,
      String shape,
      int date,
      double statistic,
      double threshold) {}

  /** One view's estimate of a jump, for comparison. */
  public record ViewJump(
      String estimator, int date, String variable, double estimate, double stdError) {}

  /** The smallest jump at mid-sample that the scan would find 80% of the time. */
  public record DetectableJump(String variable, double jump) {}

  /**
   * An F statistic with its asymptotic critical values and p-value, and the p-value that decides.
   */
  public record Judged(
      double statistic,
      double critical10,
      double critical5,
      double critical1,
      double pAsymptotic,
      double pValue) {}

  /** The test of no break against this many, at the dates with the least sum of squares. */
  public record SupF(int nBreaks, int[] dates, double ssr, Judged value) {}

  /** The test of this many breaks against one more, with the date of that one. */
  public record Sequential(int nBreaks, int date, Judged value) {}

  /** The test of no break against an unknown number: "udmax" or "wdmax". */
  public record DoubleMax(String test, Judged value) {}

  /** The best dates of one number, with two information criteria. */
  public record RankedCandidate(Candidate candidate, double bic, double lwz) {}
}
