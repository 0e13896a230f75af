package org.panelbreaks.paper;

import static org.panelbreaks.inference.Tables.NONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Tables.Estimate;
import org.panelbreaks.panel.PanelException;

/**
 * Long-run effects, with errors by the delta method. In A(L) y = B(L) x, that of x is B(1) / A(1).
 * A series that enters only in differences stands for its difference.
 */
public final class LongRun {
  private final PlainFit fit;
  private final Lagged outcome;
  private final double[] vcov;
  private final double[] df;
  private final Map<String, List<Lagged>> bySeries = new LinkedHashMap<>();
  private final List<Lagged> feedback;
  private final int outcomeOrder;
  private final Map<List<Object>, Integer> rowOf = new HashMap<>();
  private final Set<String> unstable = new LinkedHashSet<>();

  /**
   * A variable as a series under lags and differences.
   *
   * @param lag negative for a lead
   * @param differences the periods that each difference spans
   * @param holdsOutcome whether it reads the outcome's past, in whatever form
   */
  public record Lagged(
      String name, String series, int lag, int[] differences, boolean holdsOutcome) {}

  /**
   * One series' effect in one regime, and its change from the regime before.
   *
   * @param row a row of the estimates, from 0, that has the same group, regime and periods
   */
  public record Effect(
      int row,
      String outcome,
      String variable,
      Interval value,
      double change,
      double changeStdError,
      double changePValue) {}

  /** The effects, with a warning that is null unless some regime has no long run. */
  public record Effects(List<Effect> rows, String warning) {}

  /** A function of the estimates, with its derivatives by their rows. */
  private record Linearised(double value, Map<Integer, Double> gradient) {
    static final Linearised BLANK = new Linearised(Double.NaN, Map.of());

    Linearised plus(double weight, Linearised other) {
      Map<Integer, Double> sum = new TreeMap<>(gradient);
      other.gradient.forEach((row, slope) -> sum.merge(row, weight * slope, Double::sum));
      return new Linearised(value + weight * other.value, sum);
    }
  }

  private LongRun(PlainFit fit, Lagged outcome, List<Lagged> terms, double[] vcov, double[] df) {
    this.fit = fit;
    this.outcome = outcome;
    this.vcov = vcov;
    this.df = df;
    check(outcome, terms);
    terms.forEach(t -> bySeries.computeIfAbsent(t.series(), key -> new ArrayList<>()).add(t));
    feedback = bySeries.getOrDefault(outcome.series(), List.of());
    bySeries.remove(outcome.series());
    outcomeOrder = order(Stream.concat(Stream.of(outcome), feedback.stream()).toList());
    for (int row = 0; row < df.length; row++) {
      Estimate estimate = estimate(row);
      rowOf.put(List.of(estimate.variable(), estimate.group(), estimate.regime()), row);
    }
  }

  /** The covariance is row-major, and it and {@code df} follow the rows of the estimates. */
  public static Effects of(
      PlainFit fit, Lagged outcome, List<Lagged> regressors, double[] vcov, double[] df) {
    LongRun model = new LongRun(fit, outcome, regressors, vcov, df);
    List<Effect> rows = new ArrayList<>();
    model.bySeries.values().forEach(terms -> model.addEffects(terms, rows));
    rows.sort((one, other) -> model.compare(one.row(), other.row()));
    String warning =
        ("The outcome does not settle in " + String.join("; ", model.unstable))
            + ": its lags have a root on or inside the unit circle. The long-run effects there are"
            + " left blank.";
    return new Effects(rows, model.unstable.isEmpty() ? null : warning);
  }

  private static void check(Lagged outcome, List<Lagged> terms) {
    for (Lagged term : terms) {
      if (term.holdsOutcome() && !term.series().equals(outcome.series())) {
        throw new PanelException(
            ("`" + term.name() + "` holds the outcome's past, but is not a lag or difference of `")
                + (outcome.series() + "`, so no one number is the long-run effect. Write the")
                + " outcome and its lags as one series under l() and d(), as in"
                + " d(log(y)) ~ l(log(y)) + x.");
      }
    }
    if (terms.stream().allMatch(term -> term.series().equals(outcome.series()))) {
      throw new PanelException(
          "The model has no regressor but an intercept or the outcome's lags.");
    }
    if (terms.stream().allMatch(term -> term.lag() == outcome.lag())
        && terms.stream().map(Lagged::series).distinct().count() == terms.size()) {
      throw new PanelException(
          "The model has no lags, so its long-run effects are its `estimates`. If a column holds a"
              + " lag, write it in the formula instead, as in y ~ l(y) + x.");
    }
  }

  /** By group and then by regime, with the blank ones last. */
  private int compare(int one, int other) {
    int byGroup = Integer.compareUnsigned(estimate(one).group(), estimate(other).group());
    return byGroup != 0
        ? byGroup
        : Integer.compareUnsigned(estimate(one).regime(), estimate(other).regime());
  }

  private void addEffects(List<Lagged> terms, List<Effect> effects) {
    String variable = differenced(terms.get(0).series(), order(terms));
    String affected = differenced(outcome.series(), outcomeOrder);
    Map<List<Integer>, Linearised> found = new HashMap<>();
    for (int row : cells(terms)) {
      Estimate cell = estimate(row);
      Linearised effect = effect(terms, cell);
      found.put(List.of(cell.group(), cell.regime()), effect);
      Linearised before =
          found.getOrDefault(List.of(cell.group(), cell.regime() - 1), Linearised.BLANK);
      Interval jump = interval(effect.plus(-1, before));
      effects.add(
          new Effect(
              row,
              affected,
              variable,
              interval(effect),
              jump.estimate(),
              jump.stdError(),
              jump.pValue()));
    }
  }

  /** A row for each group and regime in which this series' effect is one number, in order. */
  private List<Integer> cells(List<Lagged> terms) {
    List<String> names =
        Stream.concat(terms.stream(), feedback.stream()).map(Lagged::name).toList();
    Map<Integer, Integer> cells = new TreeMap<>(this::compare);
    IntStream.range(0, df.length)
        .filter(row -> names.contains(estimate(row).variable()))
        .forEach(row -> cells.putIfAbsent(row, row));
    List<Estimate> all = cells.values().stream().map(this::estimate).toList();
    List<Integer> finest = new ArrayList<>();
    for (int row : cells.values()) {
      Estimate cell = estimate(row);
      if (all.stream().noneMatch(other -> !other.equals(cell) && covers(cell, other))) {
        finest.add(row);
      }
    }
    return finest;
  }

  private static boolean covers(Estimate wide, Estimate narrow) {
    return (wide.group() == NONE || wide.group() == narrow.group())
        && (wide.regime() == NONE || wide.regime() == narrow.regime());
  }

  private Linearised effect(List<Lagged> terms, Estimate cell) {
    Linearised push = total(terms, order(terms), cell);
    Linearised kept = total(feedback, outcomeOrder, cell);
    double decay = weight(outcome, outcomeOrder) - kept.value();
    if (Double.isNaN(decay)) {
      return Linearised.BLANK;
    }
    if (!(decay > 0) || !settles(cell)) {
      String group = fit.hasGroups() ? fit.groupTitle(cell.group()) + ", " : "";
      unstable.add(group + fit.span(cell.start(), cell.end()));
      return Linearised.BLANK;
    }
    double effect = push.value() / decay;
    Linearised slopes =
        new Linearised(0, Map.of()).plus(1 / decay, push).plus(effect / decay, kept);
    return new Linearised(effect, slopes.gradient());
  }

  /** The sum of these terms' coefficients, as each counts in the long run. */
  private Linearised total(List<Lagged> terms, int order, Estimate cell) {
    Linearised sum = new Linearised(0, Map.of());
    for (Lagged term : terms) {
      double weight = weight(term, order);
      sum = weight == 0 ? sum : sum.plus(weight, coefficient(term, cell));
    }
    return sum;
  }

  private Linearised coefficient(Lagged term, Estimate cell) {
    for (int group : new int[] {cell.group(), NONE}) {
      for (int regime : new int[] {cell.regime(), NONE}) {
        Integer row = rowOf.get(List.of(term.name(), group, regime));
        if (row != null) {
          return new Linearised(estimate(row).value().estimate(), Map.of(row, 1.0));
        }
      }
    }
    return Linearised.BLANK;
  }

  /** With a lead of the outcome, roots inside the circle are solved forward, so none is refused. */
  private boolean settles(Estimate cell) {
    if (feedback.stream().anyMatch(term -> term.lag() < outcome.lag())) {
      return true;
    }
    double[] sum = LagPolynomial.of(0, outcome.differences(), outcomeOrder);
    for (Lagged term : feedback) {
      double[] own = LagPolynomial.of(term.lag() - outcome.lag(), term.differences(), outcomeOrder);
      double coefficient = coefficient(term, cell).value();
      sum = Arrays.copyOf(sum, Math.max(sum.length, own.length));
      for (int power = 0; power < own.length; power++) {
        sum[power] -= coefficient * own[power];
      }
    }
    return LagPolynomial.isStable(sum);
  }

  private Interval interval(Linearised function) {
    double variance = Double.isNaN(function.value()) ? Double.NaN : 0;
    double degrees = Double.POSITIVE_INFINITY;
    for (Map.Entry<Integer, Double> one : function.gradient().entrySet()) {
      degrees = Math.min(degrees, df[one.getKey()]);
      for (Map.Entry<Integer, Double> other : function.gradient().entrySet()) {
        double covariance = vcov[one.getKey() * df.length + other.getKey()];
        variance += one.getValue() * other.getValue() * covariance;
      }
    }
    return new Interval.Maker(fit.settings().confLevel(), degrees).of(function.value(), variance);
  }

  private Estimate estimate(int row) {
    return fit.estimates().get(row);
  }

  /** The fewest differences that any of these terms takes. */
  private static int order(List<Lagged> terms) {
    return terms.stream().mapToInt(term -> term.differences().length).min().orElseThrow();
  }

  /** What a term comes to where the series' difference of this order stays at one. */
  private static double weight(Lagged term, int order) {
    return Arrays.stream(LagPolynomial.of(0, term.differences(), order)).sum();
  }

  private static String differenced(String series, int order) {
    return "d(".repeat(order) + series + ")".repeat(order);
  }
}
