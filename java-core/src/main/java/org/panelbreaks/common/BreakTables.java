package org.panelbreaks.common;

import static org.panelbreaks.inference.Tables.NONE;

import java.util.Arrays;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.DateSet;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Wald;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.numerics.Tails;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.pooled.Uncertainty;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.Scored;

/** Fills one group's breaks, profile and candidates, and its test of no break. */
final class BreakTables {
  private final Model model;
  private final Dating dating;
  private final Uncertainty uncertainty;
  private final int part;
  private final int group;
  private final UsableRows rows;
  private final Partition dates;
  private final int searched;

  /** The group is one part of the fit behind {@code uncertainty}. */
  BreakTables(Model model, Dating dating, Uncertainty uncertainty, int part, int group) {
    this.model = model;
    this.dating = dating;
    this.uncertainty = uncertainty;
    this.part = part;
    this.group = group;
    rows = model.equations().rows();
    dates = dating.dates();
    searched = dates.periods() - 1;
  }

  void addTo(Fit.Builder fit, Run run, Detail detail) {
    boolean fixed = model.settings().dates() != null;
    double[][] profiles = detail == Detail.FULL ? dating.search().profiles(dates) : null;
    double[] removals = detail == Detail.FULL ? dating.search().loss().removals(dates) : null;
    for (int b = 0; b < dates.breaks(); b++) {
      Wald test = uncertainty.test(part, b);
      DateSet set = fixed || profiles == null ? null : dateSet(b, profiles[b], removals[b], test);
      fit.add(
          new Tables.Break(
              group,
              rows.panelPeriod(dates.date(b)),
              test.statistic(),
              test.pValue(fixed ? 1 : searched),
              set == null ? NONE : rows.panelPeriod(set.low()),
              set == null ? NONE : rows.panelPeriod(set.high())));
      for (int t = dates.start(b) + 1; profiles != null && t < dates.end(b + 1); t++) {
        if (!Double.isNaN(profiles[b][t])) {
          fit.add(new Tables.ProfilePoint(group, b + 1, rows.panelPeriod(t), profiles[b][t]));
        }
      }
    }
    if (detail == Detail.FULL) {
      addCandidates(fit);
      addNoBreakTest(fit, run);
    }
  }

  private void addCandidates(Fit.Builder fit) {
    for (Dating.Trial trial : dating.trials()) {
      fit.add(
          new Tables.Candidate(
              group,
              trial.dates().breaks(),
              Arrays.stream(trial.dates().dates()).map(rows::panelPeriod).toArray(),
              trial.penalty(),
              trial.loss(),
              trial.criterion(),
              trial.dates().equals(dates)));
    }
  }

  /** The strongest break that the calibrated method kept; otherwise the best single date. */
  private void addNoBreakTest(Fit.Builder fit, Run run) {
    Wald test = null;
    if (dating.tested() != null) {
      for (int b = 0; b < dates.breaks(); b++) {
        Wald own = uncertainty.test(part, b);
        test = test == null || own.pValue() < test.pValue() ? own : test;
      }
    } else if (model.equations().breaking() > 0) {
      Scored single = dating.search().bestAddition(dating.search().none());
      if (single != null && single.partition().equals(dates)) {
        test = uncertainty.test(part, 0);
      } else if (single != null) {
        Refit refit = model.refit(dating.sums(), single.partition(), run);
        test = new Uncertainty(refit, model.settings().vcov(), run).test(0, 0);
      }
    }
    if (test != null) {
      double p = test.pValue(searched);
      fit.add(new Tables.Test(group, NONE, "no_break", test.statistic(), test.rank(), p));
    }
  }

  /**
   * The break's gain in loss over its robust Wald statistic is the score's variance in the loss's
   * units. That turns the profile into likelihood ratios, whatever the errors' correlation.
   */
  private DateSet dateSet(int index, double[] profile, double without, Wald test) {
    int date = dates.date(index);
    double level = model.settings().level();
    double least = Arrays.stream(profile).filter(Double::isFinite).min().orElse(profile[date]);
    double fewClusters =
        Tails.critical(level, test.df()) / Tails.critical(level, Double.POSITIVE_INFINITY);
    double scale = (without - profile[date]) / test.statistic() * fewClusters * fewClusters;
    double[] noise = relativeNoise(index);
    double[] ratios = new double[profile.length];
    for (int t = 0; t < ratios.length; t++) {
      // A break that cannot be tested rules no date out.
      ratios[t] = (profile[t] - least) * (scale > 0 ? 1 / (scale * noise[t]) : 0);
    }
    return DateSet.ofRatios(ratios, date, level);
  }

  /** For each other date, how much noisier than the two regimes the periods between them are. */
  private double[] relativeNoise(int index) {
    CrossProducts sums = dating.sums();
    int from = dates.start(index);
    int to = dates.end(index + 1);
    double[] squares = new double[to + 1];
    double[] counts = new double[to + 1];
    for (int t = from; t < to; t++) {
      squares[t + 1] = squares[t] + uncertainty.refit().squaredResiduals(part, t);
      counts[t + 1] = counts[t] + sums.count(t);
    }
    double[] noise = new double[dates.periods()];
    int reach = model.settings().effects().differenced() ? 1 : 0;
    for (int t = from + 1; t < to; t++) {
      int low = Math.min(t, dates.date(index));
      int high = Math.max(t, dates.date(index)) + reach;
      double local = (squares[high] - squares[low]) / (counts[high] - counts[low]);
      double ratio = local / (squares[to] / counts[to]);
      noise[t] = ratio > 1 ? ratio : 1;
    }
    return noise;
  }
}
