package org.panelbreaks.common;

import java.util.Arrays;
import org.panelbreaks.inference.DateSet;
import org.panelbreaks.inference.Wald;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.pooled.Uncertainty;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.Scored;

/**
 * How sure one group's breaks are: whether there is any, and where each may lie.
 *
 * @param part the group's place in the fit behind {@code uncertainty}
 */
record PooledEvidence(Model model, Dating dating, Uncertainty uncertainty, int part) {
  /**
   * The strongest break that the calibrated method kept; otherwise the best single date, or null.
   */
  Wald noBreak(Run run) {
    Partition dates = dating.dates();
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
    return test;
  }

  /**
   * The break's gain in loss over its robust Wald statistic is the score's variance in the loss's
   * units. That turns the profile into likelihood ratios, whatever the errors' correlation.
   */
  DateSet dateSet(int index, double[] profile, double without, Wald test) {
    int date = dating.dates().date(index);
    double level = model.settings().level();
    double least = Arrays.stream(profile).filter(Double::isFinite).min().orElse(profile[date]);
    double scale = DateSet.scale(without - profile[date], test, level);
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
    Partition dates = dating.dates();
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
