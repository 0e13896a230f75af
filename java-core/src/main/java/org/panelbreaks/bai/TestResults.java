package org.panelbreaks.bai;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.panelbreaks.bai.DateFinder.Further;
import org.panelbreaks.bai.FlipDraws.Drawn;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.inference.Tables.Judged;
import org.panelbreaks.numerics.Tails;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.Scored;

/** Bai and Perron's statistics at the dates found, with their critical values and p-values. */
final class TestResults {
  /** The levels of the tables' three columns. */
  private static final double[] LEVELS = {0.10, 0.05, 0.01};

  /** xtbreak has one value for each double maximum: that of Bai and Perron's five breaks. */
  private static final int PUBLISHED_RANGE = 5;

  private final TestedModel model;
  private final DateSpace space;
  private final List<Scored> best;
  private final SignFlips flips;
  private final boolean recomputes;
  private final double[] weights;
  private final double[] maxima;
  private final List<Drawn> drawnMaxima;
  private final List<Further> further = new ArrayList<>();
  private final Map<Partition, Drawn> drawnFurther = new HashMap<>();

  /** One null at a time is kept, since each holds a residual for every row. */
  private FlipDraws latest;

  private Partition latestHeld;

  /** With null flips, the tables decide. */
  TestResults(
      TestedModel model, DateSpace space, DateFinder finder, List<Scored> best, SignFlips flips) {
    this.model = model;
    this.space = space;
    this.best = best;
    this.flips = flips;
    recomputes = FlipDraws.canRecompute(model, mostBreaks());
    weights = IntStream.rangeClosed(1, mostBreaks()).mapToDouble(this::weight).toArray();
    maxima = withMaxima(best, (dates, from, to) -> model.statistic(dates, from, to, false));
    for (Scored held : best.subList(0, mostBreaks())) {
      further.add(
          finder.further(held.partition(), (dates, b) -> model.statistic(dates, b, b + 1, true)));
    }
    Partition none = model.data().none();
    drawnMaxima =
        flips == null
            ? null
            : under(none)
                .of(sample -> withMaxima(sample.dates().best(mostBreaks()), sample::statistic));
    if (flips != null) {
      drawnFurther.put(none, drawnMaxima.get(0));
    }
  }

  private interface Statistic {
    double of(Partition dates, int from, int to);
  }

  /** Beyond the tables, the weights are those of their edge. */
  private double weight(int breaks) {
    int q = Math.min(model.breaking(), LimitLaw.MOST_REGRESSORS);
    double share = space.trimming().share();
    double alpha = model.settings().alpha();
    return LimitLaw.supF(q, share, 1).critical(alpha)
        / LimitLaw.supF(q, share, Math.min(breaks, LimitLaw.MOST_BREAKS)).critical(alpha);
  }

  /** supF for each number of breaks, and then UDmax and WDmax over those that have one. */
  private double[] withMaxima(List<Scored> dates, Statistic statistic) {
    int most = mostBreaks();
    double[] values = new double[most + 2];
    Arrays.setAll(
        values,
        k ->
            k + 1 < dates.size()
                ? statistic.of(dates.get(k + 1).partition(), 0, k + 1)
                : Double.NaN);
    int[] known = IntStream.range(0, most).filter(k -> !Double.isNaN(values[k])).toArray();
    values[most] = IntStream.of(known).mapToDouble(k -> values[k]).max().orElse(Double.NaN);
    values[most + 1] =
        IntStream.of(known).mapToDouble(k -> weights[k] * values[k]).max().orElse(Double.NaN);
    return values;
  }

  private FlipDraws under(Partition held) {
    if (!held.equals(latestHeld)) {
      latest = new FlipDraws(model, space, flips, recomputes, held);
      latestHeld = held;
    }
    return latest;
  }

  private Drawn drawnFurther(Partition held) {
    return drawnFurther.computeIfAbsent(
        held,
        key ->
            under(held)
                .of(
                    sample ->
                        new double[] {
                          sample
                              .dates()
                              .further(held, (dates, b) -> sample.statistic(dates, b, b + 1))
                              .statistic()
                        })
                .get(0));
  }

  private Judged judged(double statistic, LimitLaw law, Drawn drawn) {
    double asymptotic = law.pValue(statistic);
    double p = drawn == null || Double.isNaN(statistic) ? asymptotic : drawn.pValue();
    return new Judged(
        statistic,
        law.critical(LEVELS[0]),
        law.critical(LEVELS[1]),
        law.critical(LEVELS[2]),
        asymptotic,
        p);
  }

  private LimitLaw lawOfFurther(int held) {
    Trimming trimming = space.trimming();
    return LimitLaw.sequential(
        model.breaking(), held == 0 ? trimming.shareForOneBreak() : trimming.share(), held);
  }

  Judged supF(int breaks) {
    LimitLaw law =
        breaks == 1
            ? lawOfFurther(0)
            : LimitLaw.supF(model.breaking(), space.trimming().share(), breaks);
    return judged(maxima[breaks - 1], law, flips == null ? null : drawnMaxima.get(breaks - 1));
  }

  Judged doubleMax(boolean weighted) {
    int range =
        model.settings().isPublished()
            ? PUBLISHED_RANGE
            : Math.min(mostBreaks(), LimitLaw.MOST_BREAKS);
    int place = mostBreaks() + (weighted ? 1 : 0);
    LimitLaw law =
        range == 1
            ? lawOfFurther(0)
            : LimitLaw.doubleMax(weighted, model.breaking(), space.trimming().share(), range);
    return judged(maxima[place], law, flips == null ? null : drawnMaxima.get(place));
  }

  /** F(l+1|l). */
  Judged sequential(int held) {
    double statistic = further.get(held).statistic();
    return judged(
        statistic,
        lawOfFurther(held),
        flips == null || Double.isNaN(statistic) ? null : drawnFurther(dates(held)));
  }

  int furtherDate(int held) {
    return further.get(held).date();
  }

  /** The number of breaks: the first at which the test of one more does not reject. */
  int count() {
    if (Double.isNaN(further.get(0).statistic())) {
      throw new PanelException(
          "Even one break cannot be tested: at its best date the jumps are not identified, or their"
              + " variance is singular. Name fewer regressors in `breaking`, raise `trimming`, or"
              + " use another `vcov`.");
    }
    double alpha = model.settings().alpha();
    if (!model.settings().isPublished()) {
      return endOfRun(0, alpha);
    }
    // xtbreak goes past early failures, and tries 10% where nothing rejects at 5%.
    return Arrays.stream(
            alpha == LEVELS[1] ? new double[] {alpha, LEVELS[0]} : new double[] {alpha})
        .flatMap(
            level ->
                IntStream.range(0, mostBreaks())
                    .filter(held -> rejects(held, level))
                    .mapToDouble(held -> endOfRun(held, level)))
        .mapToInt(count -> (int) count)
        .findFirst()
        .orElse(0);
  }

  private int endOfRun(int from, double level) {
    return IntStream.range(from, mostBreaks())
        .filter(held -> !rejects(held, level))
        .findFirst()
        .orElse(mostBreaks());
  }

  private boolean rejects(int held, double level) {
    return sequential(held).pValue() <= level;
  }

  /** The p-value of one break given the others, which allows for the search over dates. */
  double pValueOfBreak(Partition dates, int index) {
    Partition held = dates.without(index);
    if (flips == null) {
      return lawOfFurther(held.breaks()).pValue(model.statistic(dates, index, index + 1, true));
    }
    return new Drawn(
            under(held).data().statistic(dates, index, index + 1), drawnFurther(held).draws())
        .pValue();
  }

  /** The p-value of the breaks from one up to another, at dates that were known in advance. */
  double pValueAt(Partition dates, int from, int to) {
    if (flips == null) {
      double df = model.settings().isPublished() ? model.periods() : model.estimateDf(dates);
      return Tails.fisher(
          model.statistic(dates, from, to, false), (to - from) * model.breaking(), df);
    }
    Partition held = to - from == 1 ? dates.without(from) : model.data().none();
    return under(held)
        .of(sample -> new double[] {sample.statistic(dates, from, to)})
        .get(0)
        .pValue();
  }

  /** What supF(1) must exceed to reject. */
  double threshold() {
    double alpha = model.settings().alpha();
    if (flips == null) {
      return lawOfFurther(0).critical(alpha);
    }
    Drawn drawn = drawnMaxima.get(0);
    return SignFlips.critical(alpha, drawn.draws()) * maxima[0] / drawn.observed();
  }

  int mostBreaks() {
    return best.size() - 1;
  }

  Partition dates(int breaks) {
    return best.get(breaks).partition();
  }

  double ssr(int breaks) {
    return best.get(breaks).loss();
  }

  /** Null where the tables decide. */
  SignFlips flips() {
    return flips;
  }

  /** Whether each draw has its own covariance. */
  boolean recomputes() {
    return recomputes;
  }

  Trimming trimming() {
    return space.trimming();
  }
}
