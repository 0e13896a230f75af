package org.panelbreaks.common;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.panelbreaks.common.Dating.Trial;
import org.panelbreaks.fused.LassoPath;
import org.panelbreaks.fused.PeriodLoss;
import org.panelbreaks.fused.QuadraticDates;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.Note;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.search.DateSearch;
import org.panelbreaks.search.Partition;

/**
 * Qian and Su's procedure: refit each partition on the lasso path, and take the least loss per
 * period plus rho p (m + 1), where rho = 0.05 ln(NT) / sqrt(NT). With instruments in levels the
 * criterion has the squared residuals in place of the GMM loss, as in Bon.
 */
final class PublishedDating {

  /** Qian and Su's choice. */
  private static final double RHO_SCALE = 0.05;

  /** A round figure: partitions that cannot win, listed to show the criterion rising again. */
  private static final int LISTED_BEYOND_BOUND = 10;

  private final Model model;
  private final BreakSettings settings;
  private final CrossProducts sums;
  private final Run run;
  private final double[] weights;
  private final Refit weighted;
  private final PeriodLoss loss;
  private final DateSearch search;
  private final boolean bySquares;
  private final List<Trial> trials = new ArrayList<>();
  private final List<Note> notes = new ArrayList<>();

  PublishedDating(Model model, CrossProducts sums, Run run) {
    this.model = model;
    this.sums = sums;
    this.run = run;
    settings = model.settings();
    Refit free = model.freeFit(List.of(new Refit.Part(sums, null)), sums.sample());
    weights = LassoPath.weights(free.periodLoss());
    weighted = model.isEfficient() ? free.reweighted(run) : free;
    loss = weighted.periodLoss();
    search =
        new DateSearch(
            new QuadraticDates(loss, run),
            settings.minLength(),
            FixedDates.kept(settings, sums.equations()));
    bySquares = sums.equations().hasInstruments() && !settings.effects().differenced();
  }

  Attempt<Dating> find(Detail detail) {
    return dates(detail)
        .then(
            dates -> {
              record(dates, Double.NaN);
              return Attempt.of(
                  new Dating(
                      sums, dates, search, trials, null, new JumpTests(model, sums, run), notes));
            });
  }

  private Attempt<Partition> dates(Detail detail) {
    if (settings.dates() != null || !search.allows(search.kept())) {
      return FixedDates.identified(settings, sums, search);
    }
    if (settings.breaks() == search.kept().breaks() || loss.shape().breaking() == 0) {
      return Attempt.of(search.kept());
    }
    if (settings.breaks() > 0) {
      return counted(settings.breaks());
    }
    walkPath(settings.maxBreaks(), detail == Detail.FULL ? LISTED_BEYOND_BOUND : 0);
    return Attempt.of(best(trials).dates());
  }

  /** In differences the path's own partition, if it has one of this size. */
  private Attempt<Partition> counted(int breaks) {
    if (settings.effects().differenced()) {
      walkPath(breaks, Integer.MAX_VALUE);
    }
    List<Trial> right = trials.stream().filter(t -> t.dates().breaks() == breaks).toList();
    return right.isEmpty()
        ? FixedDates.counted(breaks, search, List.of(), notes, run)
        : Attempt.of(best(right).dates());
  }

  /** Walks on until so many partitions have come that could not win even with the least loss. */
  private void walkPath(int mostBreaks, int extra) {
    double floor = leastLoss();
    int[] hopeless = {0};
    boolean complete =
        LassoPath.walk(
            loss,
            weights,
            run,
            (found, penalty) -> {
              Partition dates = search.repair(found);
              if (dates.breaks() > mostBreaks) {
                return false;
              }
              record(dates, penalty);
              // One break of slack, since the path can also close a break.
              double bound = criterion(floor, Math.max(0, found.breaks() - 1));
              hopeless[0] += bound > best(trials).criterion() ? 1 : 0;
              return hopeless[0] <= extra;
            });
    if (!complete && hopeless[0] == 0) {
      notes.add(
          Note.doubt(
              "Rounding errors ended the lasso path early, so partitions with more breaks were not"
                  + " tried. Rescale the variables, or use the default method."));
    }
  }

  /** No partition's loss is below this. */
  private double leastLoss() {
    Partition everywhere = Partition.every(sums.periods(), 1);
    if (bySquares) {
      return Refit.byPeriod(sums, everywhere, null).loss();
    }
    return model.isEfficient() ? 0 : loss.fit(everywhere).loss();
  }

  private void record(Partition dates, double penalty) {
    if (trials.stream().anyMatch(trial -> trial.dates().equals(dates))) {
      return;
    }
    Refit fit = weighted.at(List.of(dates));
    fit = model.isEfficient() ? fit.reweighted(run) : fit;
    double value =
        bySquares ? fit.squaredResiduals() / sums.sample().size() : Math.max(0, fit.loss());
    trials.add(new Trial(dates, penalty, value, criterion(value, dates.breaks())));
  }

  private double criterion(double value, int breaks) {
    double cells = (double) sums.sample().size() * sums.periods();
    double rho = RHO_SCALE * StrictMath.log(cells) / Math.sqrt(cells);
    int coefficients = loss.shape().size() + breaks * loss.shape().breaking();
    return value / sums.periodsWithData(0, sums.periods()) + rho * coefficients;
  }

  private static Trial best(List<Trial> among) {
    return among.stream().min(Comparator.comparingDouble(Trial::criterion)).orElseThrow();
  }
}
