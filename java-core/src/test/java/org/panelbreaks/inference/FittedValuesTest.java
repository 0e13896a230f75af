package org.panelbreaks.inference;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;

class FittedValuesTest {
  private static final int UNITS = 7;
  private static final int PERIODS = 5;

  @Property(tries = 60, seed = "4")
  void matchesThePredictorsFormulaCellByCell(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 3) int classes,
      @ForAll @IntRange(max = 2) int rank,
      @ForAll boolean differenced) {
    Random random = new Random(seed);
    Variable y = Variable.of(Term.plain("y"), matrix(random, PERIODS, UNITS));
    List<Variable> x =
        Stream.of("a", "b")
            .map(name -> Variable.of(Term.plain(name), matrix(random, PERIODS, UNITS)))
            .toList();
    byte[][] use = new byte[PERIODS][UNITS];
    for (int cell = 0; cell < PERIODS * UNITS; cell++) {
      use[cell / UNITS][cell % UNITS] = (byte) random.nextInt(differenced && cell >= UNITS ? 3 : 2);
    }
    use[1][0] = differenced ? Predictor.DIFFERENCE : Predictor.LEVEL;
    Predictor predictor =
        new Predictor(
            random.ints(UNITS, -1, classes).toArray(),
            Stream.generate(() -> random.ints(PERIODS, -1, 4).toArray())
                .limit(classes)
                .toArray(int[][]::new),
            matrix(random, 4, 2),
            matrix(random, rank, UNITS),
            matrix(random, rank, PERIODS),
            false,
            false,
            use);

    FittedValues values =
        FittedValues.of(Panel.of(y, x, UNITS, PERIODS), predictor, Run.onThreads(2));

    assertEquals(differenced, values.isDifferenced());
    assertArrayEquals(use, predictor.use());
    double squares = 0;
    for (int t = 0; t < PERIODS; t++) {
      for (int i = 0; i < UNITS; i++) {
        double fitted = plain(predictor, use, x, t, i);
        assertEquals(fitted, values.fitted(t, i), 1e-12);
        assertEquals(y.get(t, i) - fitted, values.residual(t, i), 1e-12);
        boolean equation = use[t][i] == Predictor.DIFFERENCE;
        double change = equation ? fitted - plain(predictor, use, x, t - 1, i) : Double.NaN;
        double residual = equation ? y.get(t, i) - y.get(t - 1, i) - change : Double.NaN;
        assertEquals(change, values.differencedFitted(t, i), 1e-12);
        assertEquals(residual, values.differencedResidual(t, i), 1e-12);
        double own = differenced ? residual : y.get(t, i) - fitted;
        squares += Double.isNaN(own) ? 0 : own * own;
      }
    }
    assertEquals(squares, values.ofEquations().sumOfSquares(Run.onThreads(1)), 1e-10);
  }

  private static double plain(Predictor predictor, byte[][] use, List<Variable> x, int t, int i) {
    int unitClass = predictor.unitClass()[i];
    if (use[t][i] == Predictor.UNUSED || unitClass < 0 || predictor.cells()[unitClass][t] < 0) {
      return Double.NaN;
    }
    double[] slopes = predictor.slopes()[predictor.cells()[unitClass][t]];
    double sum = slopes[0] * x.get(0).get(t, i) + slopes[1] * x.get(1).get(t, i);
    for (int k = 0; k < predictor.factors().length; k++) {
      sum += predictor.loadings()[k][i] * predictor.factors()[k][t];
    }
    return sum;
  }

  private static double[][] matrix(Random random, int rows, int columns) {
    return Stream.generate(() -> random.doubles(columns).toArray())
        .limit(rows)
        .toArray(double[][]::new);
  }
}
