package org.panelbreaks.common;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.common.Dating.Trial;
import org.panelbreaks.fused.Chain;
import org.panelbreaks.fused.LassoPath;
import org.panelbreaks.fused.PeriodLoss;
import org.panelbreaks.fused.QuadraticDates;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.numerics.Tails;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.Note;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.pooled.Uncertainty;
import org.panelbreaks.search.BestDates;
import org.panelbreaks.search.DateSearch;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.Scored;

/** The default method: a lenient search proposes breaks, and a test at level alpha keeps them. */
final class CalibratedDating {

  /** A round figure: the walk ends after so many partitions in a row that do no better. */
  private static final int PATIENCE = 10;

  /** Half the classical price, so that the robust test and not the search decides. */
  private static final double LENIENCE = 0.5;

  /** Four times what a classical test asks: a round figure, well beyond chance. */
  private static final double STRIKING_PRICES = 8;

  /** A round figure: a fit that leaves fewer of the equations free gives a noisy variance. */
  private static final double LEAST_DF_SHARE = 0.25;

  /** From about so many breaking slopes, half the classical price lets noise propose most dates. */
  private static final int WIDE_MODEL = 16;

  /** A round figure: with fewer clusters, a covariance of all jumps is too noisy to screen by. */
  private static final int CLUSTERS_PER_SLOPE = 4;

  private final Model model;
  private final BreakSettings settings;
  private final CrossProducts sums;
  private final Run run;
  private final PeriodLoss loss;
  private final DateSearch search;
  private final List<Trial> trials = new ArrayList<>();
  private final List<Note> notes = new ArrayList<>();
  private final double price;
  private final JumpTests tests;
  private Uncertainty tested;

  CalibratedDating(Model model, CrossProducts sums, Run run) {
    this.model = model;
    this.sums = sums;
    this.run = run;
    settings = model.settings();
    tests = new JumpTests(model, sums, run);
    loss = Refit.byPeriod(sums, Partition.of(sums.periods()), Weighting.TWO_STAGE).periodLoss();
    search =
        new DateSearch(
            new QuadraticDates(loss, run),
            settings.minLength(),
            FixedDates.kept(settings, sums.equations()));
    price = loss.shape().breaking() > 0 && sums.periods() > 1 ? price() : 0;
  }

  Attempt<Dating> find() {
    return dates()
        .then(
            dates -> {
              record(dates, Double.NaN);
              return Attempt.of(new Dating(sums, dates, search, trials, tested, tests, notes));
            });
  }

  private Attempt<Partition> dates() {
    if (settings.dates() != null || !search.allows(search.kept())) {
      return FixedDates.identified(settings, sums, search);
    }
    if (settings.breaks() >= 0) {
      if (!BestDates.isExact(search, settings.breaks())) {
        walkPath(settings.breaks());
      }
      List<Partition> starts = trials.isEmpty() ? List.of() : List.of(lastOnPath());
      return FixedDates.counted(settings.breaks(), search, starts, notes, run);
    }
    if (loss.shape().breaking() == 0) {
      return Attempt.of(search.none());
    }
    Partition dates =
        keepSignificant(addWhileWorthIt(search.settle(walkPath(settings.maxBreaks()))));
    noteUnconfirmed(dates);
    return Attempt.of(dates);
  }

  /** What a break must gain to be proposed: half of what a classical test would ask. */
  private double price() {
    double critical =
        Tails.chiSquaredCritical(model.alpha() / (sums.periods() - 1), loss.shape().breaking());
    return Math.max(
        LENIENCE * critical * residualVariance() / sums.sample().size(), loss.resolution());
  }

  /** From the free fit, or from short fixed blocks where that leaves few degrees of freedom. */
  private double residualVariance() {
    int periods = sums.periods();
    long equations = sums.degreesOfFreedom(0, periods);
    double[] u = new double[loss.shape().width()];
    for (int length = 1; ; length *= 2) {
      Chain fit = loss.fit(Partition.every(periods, length));
      long df = equations - fit.rank();
      if (df >= LEAST_DF_SHARE * equations || length >= periods) {
        double squares = 0;
        for (int t = 0; t < periods; t++) {
          loss.shape().point(fit.jump(t), fit.coefficients(t), u);
          squares += sums.squaredResiduals(t, u);
        }
        return squares / Math.max(1, df);
      }
    }
  }

  /** The partition on the lasso path with the least loss plus price. */
  private Partition walkPath(int mostBreaks) {
    PeriodLoss whitened = loss.inBasis(whitening());
    boolean counted = settings.breaks() >= 0;
    int[] failures = {0};
    double[] best = {Double.POSITIVE_INFINITY};
    LassoPath.walk(
        whitened,
        LassoPath.weights(whitened),
        run,
        (found, penalty) -> {
          Partition dates = search.repair(found);
          if (dates.breaks() > mostBreaks) {
            return false;
          }
          double criterion = record(dates, penalty);
          failures[0] = criterion < best[0] ? 0 : failures[0] + 1;
          best[0] = Math.min(best[0], criterion);
          return failures[0] < PATIENCE || (counted && found.breaks() < mostBreaks);
        });
    return trials.stream().min(Comparator.comparingDouble(Trial::criterion)).orElseThrow().dates();
  }

  private Partition lastOnPath() {
    return trials.get(trials.size() - 1).dates();
  }

  /** The basis in which the breaking regressors have unit second moments. */
  private double[][] whitening() {
    int size = loss.shape().breaking();
    double[] products = sums.products(0, sums.periods());
    double[] moments = sums.square(products, size, 2 * size);
    Lanes.add(moments, 1, sums.square(products, 0, size), moments.length);
    Lanes.scale(moments, 1.0 / sums.count(0, sums.periods()), moments.length);
    Cholesky root = new Cholesky(moments, size);
    double[][] basis = new double[size][size];
    for (int old = 0; old < size; old++) {
      basis[old][old] = 1;
      root.forward(basis[old]);
    }
    return basis;
  }

  private Partition addWhileWorthIt(Partition start) {
    Partition dates = start;
    while (dates.breaks() < settings.maxBreaks()) {
      Scored more = search.bestAddition(dates);
      if (more == null || !(search.loss().of(dates) - more.loss() > price)) {
        break;
      }
      dates = search.settle(more.partition());
    }
    return dates;
  }

  /** While any break fails its test, drops the failing one that adds least loss. */
  private Partition keepSignificant(Partition proposed) {
    Partition dates = proposed;
    while (dates.breaks() > 0) {
      record(dates, Double.NaN);
      Refit refit = model.refit(sums, dates, run);
      double[] losses = search.loss().removals(dates);
      int least = search.least(losses, 0, losses.length);
      if (least >= 0 && search.isFree(dates, least) && failsPlainly(refit, least)) {
        dates = search.settle(dates.without(least));
        continue;
      }
      Uncertainty fit = new Uncertainty(refit, settings.vcov(), run);
      boolean[] passing = passing(fit, dates);
      for (int b = 0; b < losses.length; b++) {
        losses[b] = passing[b] ? Double.NaN : losses[b];
      }
      int weakest = search.least(losses, 0, losses.length);
      if (weakest < 0) {
        tested = fit;
        break;
      }
      dates = search.settle(dates.without(weakest));
    }
    return dates;
  }

  /**
   * Spares a wide model most of its default jackknives. Plain clustered errors are the smaller, so
   * a break that fails with them even at alpha itself will not pass at alpha over the dates.
   */
  private boolean failsPlainly(Refit refit, int index) {
    return settings.vcov() == null
        && loss.shape().breaking() >= WIDE_MODEL
        && !model.equations().hasInstruments()
        && sums.sample().clusters() >= CLUSTERS_PER_SLOPE * loss.shape().breaking()
        && new Uncertainty(refit, Vcov.CLUSTER, run).test(0, index).pValue() > model.alpha();
  }

  /**
   * Each break must pass at alpha over the number of dates. Two neighbours can pass only thanks to
   * each other, around a few odd periods, and the search covered all such pairs. So once every
   * break passes, one of each two neighbours must also pass at alpha over the number of pairs. A
   * kept break needs no test.
   */
  private boolean[] passing(Uncertainty fit, Partition found) {
    int breaks = found.breaks();
    double dates = sums.periods() - 1;
    double pairs = Math.max(dates, dates * (dates - 1) / 2);
    double[] p =
        IntStream.range(0, breaks)
            .mapToDouble(b -> search.isFree(found, b) ? fit.test(0, b).pValue() : 0)
            .toArray();
    boolean all = Arrays.stream(p).allMatch(value -> value * dates <= model.alpha());
    boolean[] passing = new boolean[breaks];
    for (int b = 0; b < breaks; b++) {
      passing[b] = p[b] * dates <= model.alpha();
      if (all && b > 0 && Math.min(p[b - 1], p[b]) * pairs > model.alpha()) {
        passing[b - 1] = false;
        passing[b] = false;
      }
    }
    // The check of few clusters takes passes, so it waits until all else is settled.
    if (IntStream.range(0, breaks).allMatch(b -> passing[b])) {
      IntStream.range(0, breaks)
          .filter(b -> search.isFree(found, b))
          .forEach(b -> passing[b] = tests.searched(fit, 0, b) <= model.alpha());
    }
    return passing;
  }

  /**
   * Says so if a date that would pass a classical test many times over has failed the robust one.
   */
  private void noteUnconfirmed(Partition kept) {
    boolean room = kept.breaks() < settings.maxBreaks() && trials.size() > 1;
    Scored more = room ? search.bestAddition(kept) : null;
    if (more != null && search.score(kept).loss() - more.loss() > STRIKING_PRICES * price) {
      notes.add(
          Note.doubt(
              (kept.breaks() == 0 ? "A break at " : "Breaks at ")
                  + FixedDates.labels(sums.equations(), more.partition())
                  + " would fit much better, but the test cannot confirm that: the gain comes"
                  + " from few units or periods."
                  + " Where units differ greatly in size, use logs, rates or `weights`."
                  + " Set `n_breaks` to see that fit."));
    }
  }

  /** Lists a partition once, and returns its criterion. */
  private double record(Partition dates, double penalty) {
    for (Trial trial : trials) {
      if (trial.dates().equals(dates)) {
        return trial.criterion();
      }
    }
    double value = Math.max(0, search.score(dates).loss());
    trials.add(new Trial(dates, penalty, value, value + price * dates.breaks()));
    return value + price * dates.breaks();
  }
}
