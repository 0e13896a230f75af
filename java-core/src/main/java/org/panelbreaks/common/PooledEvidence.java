package org.panelbreaks.common;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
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
  /** A break's test, with the p-value that allows for the search over dates. */
  record Tested(Wald test, double pValue) {}

  /**
   * The strongest break that the calibrated method kept; otherwise the best single date, or null.
   */
  Tested noBreak(Run run) {
    Partition dates = dating.dates();
    if (dating.tested() != null) {
      return IntStream.range(0, dates.breaks())
          .mapToObj(b -> tested(uncertainty, part, b))
          .min(
              Comparator.comparingDouble(Tested::pValue)
                  .thenComparingDouble(own -> own.test().pValue()))
          .orElseThrow();
    }
    Scored single =
        model.equations().breaking() > 0
            ? dating.search().bestAddition(dating.search().none())
            : null;
    if (single == null) {
      return null;
    }
    if (single.partition().equals(dates)) {
      return tested(uncertainty, part, 0);
    }
    Refit refit = model.refit(dating.sums(), single.partition(), run);
    return tested(new Uncertainty(refit, model.settings().vcov(), run), 0, 0);
  }

  private Tested tested(Uncertainty fit, int place, int index) {
    return new Tested(fit.test(place, index), dating.tests().searched(fit, place, index));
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
