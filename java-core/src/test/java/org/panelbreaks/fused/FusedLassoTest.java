package org.panelbreaks.fused;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.Gson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.panelbreaks.common.Draws;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;
import org.panelbreaks.search.Partition;

/** The lasso, against its optimality conditions and against cvxpy. */
class FusedLassoTest {
  private record Solved(
      boolean differenced,
      double[][] y,
      double[][][] x,
      double[][][] z,
      double[] weights,
      double penalty,
      double[][] coefficients) {}

  @Property(tries = 80, seed = "1")
  void thePathMeetsItsOptimalityConditions(
      @ForAll @IntRange(min = 1, max = 6) int size,
      @ForAll @IntRange(min = 2, max = 200) int periods,
      @ForAll boolean differenced,
      @ForAll boolean gmm,
      @ForAll boolean partial,
      @ForAll long seed) {
    walk(Losses.random(30, periods, size, differenced, gmm, partial, seed));
  }

  @Property(tries = 40, seed = "2")
  void itDoesSoWithNoFreeFit(
      @ForAll @IntRange(min = 2, max = 4) int size,
      @ForAll boolean differenced,
      @ForAll long seed) {
    PeriodLoss loss = Losses.random(1, 60, size, differenced, false, false, seed);
    assertTrue(loss.fit(Partition.every(60, 1)).deficit() > 0);
    walk(loss);
  }

  @Test
  void theFirstPenaltyIsTheSmallestWithNoBreak() {
    PeriodLoss loss = Losses.random(30, 20, 2, true, false, false, 3);
    FusedLasso lasso = new FusedLasso(loss, LassoPath.weights(loss));
    double first = lasso.lambda();
    assertTrue(lasso.solve(first));
    assertEquals(0, lasso.partition().breaks());
    assertTrue(lasso.solve(first * (1 - 1e-6)));
    assertEquals(1, lasso.partition().breaks());
  }

  @Test
  void thePathSkipsNoNumberOfBreaks() {
    PeriodLoss loss = Losses.random(30, 25, 2, true, false, false, 4);
    List<Integer> counts = new ArrayList<>();
    assertTrue(
        LassoPath.walk(
            loss,
            LassoPath.weights(loss),
            Run.onThreads(1),
            (dates, penalty) -> counts.add(dates.breaks())));
    assertEquals(25, counts.stream().distinct().count());
  }

  @Property(tries = 10, seed = "5")
  void thePathGoesOnWhereEarlySlopesAreHuge(@ForAll long seed) {
    Panel plain = Draws.panel(30, 20, 2, 1, seed, (t, i, j) -> t / 7);
    List<Variable> x =
        plain.regressors().stream()
            .map(v -> Draws.like(plain, v.name(), (t, i) -> v.get(t, i) * (t < 4 ? 1e-4 : 1)))
            .toList();
    Panel panel = plain.withModel(x, List.of(), false);
    PeriodLoss loss = Losses.of(panel, Effects.UNIT, null);
    assertTrue(
        LassoPath.walk(
            loss,
            LassoPath.weights(loss),
            Run.onThreads(1),
            (dates, penalty) -> dates.breaks() < 15));
  }

  @Test
  void thePathEndsWhereScalesDifferAThousandfold() {
    for (int seed = 0; seed < 1000; seed++) {
      PeriodLoss loss = UnevenLosses.draw(seed, 1000);
      assertTrue(
          LassoPath.walk(loss, LassoPath.weights(loss), Run.onThreads(1), (dates, penalty) -> true),
          "seed " + seed);
    }
  }

  /** In these draws a jump opens at a length far below the others'. */
  @Test
  void aVeryShortJumpGrowsToItsOptimum() {
    for (int seed : new int[] {2, 21, 400, 598, 830}) {
      PeriodLoss loss = UnevenLosses.draw(seed, 1000);
      double[] weights = LassoPath.weights(loss);
      double mass =
          Arrays.stream(loss.blocks()).flatMapToDouble(Arrays::stream).map(Math::abs).sum();
      FusedLasso lasso = new FusedLasso(loss, weights);
      for (int step = 0; step < 42; step++) {
        assertTrue(lasso.solve(0.7 * lasso.lambda()), "seed " + seed);
        assertOptimal(loss, lasso.solution(), weights, lasso.lambda(), 1e-12 * mass);
      }
    }
  }

  /** The file comes from tests/peers/lasso_cvxpy.py. */
  @Test
  void itMatchesCvxpy() throws IOException {
    String text = Files.readString(Path.of("src/test/resources/lasso_cvxpy.json"));
    Solved[] problems = new Gson().fromJson(text, Solved[].class);
    assertEquals(4, problems.length);
    for (Solved problem : problems) {
      Panel panel =
          Panel.of(
                  Variable.of(Term.plain("y"), problem.y()),
                  variables(problem.x()),
                  problem.y()[0].length,
                  problem.y().length)
              .withInstruments(variables(problem.z()))
              .withIntercept(false);
      Effects effects = problem.differenced() ? Effects.UNIT : Effects.NONE;
      FusedLasso lasso = new FusedLasso(Losses.of(panel, effects, null), problem.weights());
      assertTrue(lasso.solve(problem.penalty()));
      double[][] path = coefficients(lasso.solution());
      for (int t = 0; t < path.length; t++) {
        assertArrayEquals(problem.coefficients()[t], path[t], 1e-5);
      }
    }
  }

  private static List<Variable> variables(double[][][] values) {
    return Arrays.stream(values).map(v -> Variable.of(Term.plain("v"), v)).toList();
  }

  private static void walk(PeriodLoss loss) {
    double[] weights = LassoPath.weights(loss);
    FusedLasso lasso = new FusedLasso(loss, weights);
    double first = lasso.lambda();
    for (double share = 0.9; share > 1e-4; share /= 2.5) {
      assertTrue(lasso.solve(share * first), "share " + share);
      assertOptimal(loss, lasso.solution(), weights, share * first, 0);
    }
  }

  private static double[][] coefficients(FusedLasso.Solution solution) {
    double[][] path = new double[solution.jumps().length][];
    for (int t = 0; t < path.length; t++) {
      path[t] = (t == 0 ? solution.first() : path[t - 1]).clone();
      for (int j = 0; j < solution.jumps()[t].length; j++) {
        path[t][j] += solution.jumps()[t][j];
      }
    }
    return path;
  }

  /** Checks each condition, allowing so much rounding in the loss's derivatives. */
  private static void assertOptimal(
      PeriodLoss loss,
      FusedLasso.Solution solution,
      double[] weights,
      double lambda,
      double rounding) {
    Shape shape = loss.shape();
    double[][] path = coefficients(solution);
    SimpleMatrix later = new SimpleMatrix(shape.size(), 1);
    for (int t = path.length - 1; t >= 0; t--) {
      double[] u = new double[shape.width()];
      shape.point(solution.jumps()[t], path[t], u);
      SimpleMatrix gradient = Losses.block(loss, t).mult(new SimpleMatrix(u)).scale(2);
      later = later.plus(gradient.rows(shape.breaking(), shape.outcome()));
      if (t > 0) {
        SimpleMatrix slope =
            later
                .rows(0, shape.breaking())
                .plus(gradient.rows(0, shape.breaking()))
                .divide(lambda * weights[t]);
        SimpleMatrix jump = new SimpleMatrix(solution.jumps()[t]);
        double failure =
            jump.normF() == 0 ? slope.normF() - 1 : slope.plus(jump.divide(jump.normF())).normF();
        assertTrue(
            failure < 1e-8 + rounding / (lambda * weights[t]), "period " + t + ": " + failure);
      }
    }
    assertEquals(0, later.normF(), 1e-8 + rounding);
  }
}
