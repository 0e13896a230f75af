package org.panelbreaks.effects;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.panelbreaks.effects.Panels.fit;
import static org.panelbreaks.effects.Panels.test;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.panelbreaks.effects.PlainGmm.Use;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

/** The estimates and tests on moment sets, against {@link PlainGmm}. */
class LinearGmmTest {
  private static final int PERIODS = 6;
  private static final Panel BALANCED = Panels.draw("individual", 300, PERIODS);

  /** One moment for each variable, period s and differenced equation t that pass the rule. */
  private static List<List<Use>> moments(
      List<Variable> variables, boolean differenced, BiPredicate<Integer, Integer> rule) {
    List<List<Use>> moments = new ArrayList<>();
    for (Variable variable : variables) {
      for (int t = 1; t < PERIODS; t++) {
        for (int s = differenced ? 1 : 0; s < PERIODS; s++) {
          if (rule.test(s, t)) {
            moments.add(List.of(new Use(variable, differenced, s, t)));
          }
        }
      }
    }
    return moments;
  }

  private static List<List<Use>> changes(BiPredicate<Integer, Integer> rule) {
    return moments(BALANCED.regressors(), true, rule);
  }

  private static List<List<Use>> join(List<List<Use>> first, List<List<Use>> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  private static List<List<Use>> collapsed(List<List<Use>> moments) {
    return List.copyOf(
        moments.stream()
            .flatMap(Collection::stream)
            .collect(
                Collectors.groupingBy(
                    use -> use.variable().name() + (use.s() - use.t()),
                    TreeMap::new,
                    Collectors.toList()))
            .values());
  }

  private static void assertSameFit(Panel panel, List<List<Use>> moments, Object... options) {
    PlainGmm plain = new PlainGmm(panel, moments);
    Fit fit = fit(panel, options);
    SimpleMatrix weight = plain.secondWeight();
    assertEquals(moments.size(), fit.glance().get("instruments"));
    assertArrayEquals(plain.estimate(weight).getDDRM().data, Panels.slopes(fit), 1e-10);
    assertArrayEquals(plain.corrected().getDDRM().data, Panels.covariance(fit), 1e-9);
    assertEquals(plain.hansen(weight), test(fit, "hansen_j").statistic(), 1e-8);
    assertEquals(moments.size() - fit.estimates().size(), test(fit, "hansen_j").df());
    Fit oneStep = EffectBreaks.withDefaults().with(Panels.options(options)).withSteps(1).fit(panel);
    assertArrayEquals(plain.first().getDDRM().data, Panels.slopes(oneStep), 1e-10);
    assertArrayEquals(plain.firstCovariance().getDDRM().data, Panels.covariance(oneStep), 1e-12);
  }

  /** Few enough gaps that every unit keeps a difference. */
  private static Panel panel(boolean gaps) {
    return gaps ? Panels.withGaps(BALANCED, 0.04) : BALANCED;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void staticSets(boolean gaps) {
    Panel panel = panel(gaps);
    assertSameFit(panel, changes((s, t) -> !s.equals(t)));
    assertSameFit(panel, changes((s, t) -> s < t), "moments", "lags");
    assertSameFit(panel, changes((s, t) -> s > t), "moments", "leads");
    assertSameFit(panel, changes((s, t) -> Math.abs(s - t) > 1), "ma", 1);
    assertSameFit(panel, changes((s, t) -> s < t || s > t + 2), "ma", 1, "lag", 1);
    assertSameFit(panel, changes((s, t) -> s != t - 1), "lag", -1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void firstLevelAndFirstEquation(boolean gaps) {
    List<List<Use>> moments =
        new ArrayList<>(
            join(
                changes((s, t) -> s < t), moments(BALANCED.regressors(), false, (s, t) -> s == 0)));
    for (Variable x : BALANCED.regressors()) {
      for (int s = 1; s < PERIODS; s++) {
        moments.add(List.of(new Use(x, true, s, 0)));
      }
    }
    assertSameFit(
        panel(gaps), moments, "moments", List.of("lags", "first_level", "first_equation"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void fewerMoments(boolean gaps) {
    List<List<Use>> near = changes((s, t) -> !s.equals(t) && Math.abs(s - t) <= 2);
    assertSameFit(panel(gaps), near, "max_lags", 2);
    assertSameFit(panel(gaps), collapsed(near), "max_lags", 2, "collapse", true);
    assertSameFit(panel(gaps), collapsed(changes((s, t) -> !s.equals(t))), "collapse", true);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void dynamicSets(boolean gaps) {
    Panel panel = Panels.dynamic(gaps ? Panels.withGaps(BALANCED, 0.01) : BALANCED);
    List<Variable> y = List.of(panel.outcome());
    List<Variable> x = List.of(panel.regressors().get(1));
    List<List<Use>> ofX = moments(x, true, (s, t) -> t > 1 && !s.equals(t));
    assertSameFit(panel, join(moments(y, false, (s, t) -> s < t - 1), ofX));
    assertSameFit(
        panel, join(moments(y, true, (s, t) -> s < t - 1), ofX), "moments", "outcome_differences");
    assertSameFit(
        panel,
        join(moments(y, false, (s, t) -> s < t - 2), moments(x, true, (s, t) -> s < t - 1)),
        "moments",
        "lags",
        "ma",
        1);
  }

  @Test
  void unionsDropWhatTheyRepeat() {
    assertSameFit(
        BALANCED,
        moments(BALANCED.regressors(), false, (s, t) -> true),
        "moments",
        List.of("no_break", "lags", "first_level"));
    Panel autoregression = Panels.draw("ar1-breaks", 300, PERIODS);
    assertSameFit(
        autoregression,
        moments(List.of(autoregression.outcome()), false, (s, t) -> s < t - 1),
        "moments",
        List.of("outcome_differences", "outcome_levels"));
  }

  @Test
  void simpleIv() {
    Panel autoregression = Panels.draw("ar1-breaks", 300, PERIODS);
    List<List<Use>> ofY = moments(List.of(autoregression.outcome()), true, (s, t) -> s == t - 2);
    for (Panel panel : List.of(BALANCED, autoregression)) {
      PlainGmm plain =
          new PlainGmm(panel, collapsed(panel == BALANCED ? changes((s, t) -> s == t - 1) : ofY));
      Fit fit = fit(panel, "steps", 0);
      assertArrayEquals(plain.first().getDDRM().data, Panels.slopes(fit), 1e-10);
      assertArrayEquals(plain.firstCovariance().getDDRM().data, Panels.covariance(fit), 1e-12);
    }
  }

  @Test
  void strength() {
    assertEquals(
        new PlainGmm(BALANCED, changes((s, t) -> s < t)).strength(PERIODS - 2),
        test(fit(BALANCED, "moments", "lags"), "first_stage_f").statistic(),
        1e-8);
    assertEquals(
        Double.POSITIVE_INFINITY,
        test(fit(BALANCED, "moments", "no_break"), "first_stage_f").statistic());
  }

  /** The Sargan difference, its degrees of freedom, and Hausman's statistic. */
  private static double[] nested(List<List<Use>> fewer, List<List<Use>> more) {
    PlainGmm small = new PlainGmm(BALANCED, fewer);
    PlainGmm large = new PlainGmm(BALANCED, more);
    SimpleMatrix smallWeight = small.secondWeight();
    SimpleMatrix largeWeight = large.covariance(small.first()).invert();
    SimpleMatrix shift = small.estimate(smallWeight).minus(large.estimate(largeWeight));
    SimpleMatrix variance = small.bread(smallWeight).minus(large.bread(largeWeight));
    return new double[] {
      large.hansen(largeWeight) - small.hansen(smallWeight),
      more.size() - fewer.size(),
      shift.dot(variance.solve(shift))
    };
  }

  private static double[] reported(Fit fit, String name) {
    return new double[] {
      test(fit, name).statistic(), test(fit, name).df(), test(fit, name + "_hausman").statistic()
    };
  }

  @Test
  void nestedTestsShareTheSmallerModelsCovariance() {
    Fit fit = fit(BALANCED);
    List<List<Use>> both = changes((s, t) -> !s.equals(t));
    List<List<Use>> all = moments(BALANCED.regressors(), false, (s, t) -> true);
    assertArrayEquals(nested(both, all), reported(fit, "no_break"), 1e-7);
    assertArrayEquals(nested(changes((s, t) -> s < t), both), reported(fit, "feedback"), 1e-7);
    assertArrayEquals(
        nested(changes((s, t) -> Math.abs(s - t) > 1), both), reported(fit, "ma_order"), 1e-7);
    assertEquals(PERIODS - 1, fit.table(Tables.DateTest.class).size());
    for (Tables.DateTest row : fit.table(Tables.DateTest.class)) {
      List<List<Use>> calm =
          join(
              changes((s, t) -> !s.equals(t) && t != row.date()),
              moments(BALANCED.regressors(), false, (s, t) -> t == row.date()));
      assertArrayEquals(
          Arrays.copyOf(nested(both, calm), 2), new double[] {row.statistic(), row.df()}, 1e-7);
    }
  }

  @Test
  void ahnSchmidt() {
    Panel panel = Panels.draw("ar1-breaks", 300, PERIODS);
    PlainGmm plain =
        new PlainGmm(panel, moments(List.of(panel.outcome()), false, (s, t) -> s < t - 1));
    SimpleMatrix y = new SimpleMatrix(panel.unitCount(), PERIODS);
    for (int t = 0; t < PERIODS; t++) {
      y.setColumn(t, 0, Panels.centred(panel.outcome().at(t)));
    }
    UnaryOperator<SimpleMatrix> residuals =
        rho -> y.cols(1, PERIODS).minus(y.cols(0, PERIODS - 1).scale(rho.get(0)));
    UnaryOperator<SimpleMatrix> covariances =
        rho -> {
          SimpleMatrix e = residuals.apply(rho);
          SimpleMatrix last = e.getColumn(PERIODS - 2).mult(SimpleMatrix.ones(1, PERIODS - 3));
          return e.cols(1, PERIODS - 2).minus(e.cols(0, PERIODS - 3)).elementMult(last);
        };
    UnaryOperator<SimpleMatrix> variances =
        rho -> {
          SimpleMatrix squares = residuals.apply(rho).elementPower(2);
          return squares.cols(1, PERIODS - 1).minus(squares.cols(0, PERIODS - 2));
        };
    Fit fit = fit(panel);
    assertEquals(score(plain, covariances), test(fit, "ahn_schmidt").statistic(), 1e-6);
    assertEquals(score(plain, variances), test(fit, "ahn_schmidt_variance").statistic(), 1e-6);
    assertEquals(PERIODS - 3, test(fit, "ahn_schmidt").df());
    assertEquals(PERIODS - 2, test(fit, "ahn_schmidt_variance").df());
  }

  private static double score(PlainGmm plain, UnaryOperator<SimpleMatrix> unitMoments) {
    SimpleMatrix weight = plain.secondWeight();
    SimpleMatrix rho = plain.estimate(weight);
    SimpleMatrix own = unitMoments.apply(rho);
    SimpleMatrix ones = SimpleMatrix.ones(own.getNumRows(), 1);
    UnaryOperator<SimpleMatrix> total = value -> unitMoments.apply(value).transpose().mult(ones);
    SimpleMatrix effect = PlainGmm.derivative(total, rho).mult(plain.influence(weight));
    SimpleMatrix adjusted = own.plus(plain.unitMoments(rho).mult(effect.transpose()));
    return total.apply(rho).dot(adjusted.transpose().mult(adjusted).solve(total.apply(rho)));
  }
}
