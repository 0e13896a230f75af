package org.panelbreaks.cce;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

/**
 * The estimator written out with dense matrices and a refit for every question.
 *
 * @param fixed the regressors that cannot break
 */
record Dense(Panel panel, boolean averages, List<String> fixed) {

  int[] rows(int unit) {
    return IntStream.range(0, panel.periodCount()).filter(t -> complete(t, unit)).toArray();
  }

  SimpleMatrix columns(List<Variable> variables, int unit, int[] rows) {
    SimpleMatrix matrix = new SimpleMatrix(rows.length, variables.size());
    for (int r = 0; r < rows.length; r++) {
      for (int j = 0; j < variables.size(); j++) {
        matrix.set(r, j, variables.get(j).get(rows[r], unit));
      }
    }
    return matrix;
  }

  SimpleMatrix outcome(int unit, int[] rows) {
    return columns(List.of(panel.outcome()), unit, rows);
  }

  SimpleMatrix controls(int[] rows) {
    SimpleMatrix controls = SimpleMatrix.ones(rows.length, panel.intercept() ? 1 : 0);
    for (Variable variable : panel.modelVariables().stream().distinct().toList()) {
      SimpleMatrix means = new SimpleMatrix(rows.length, 1);
      for (int r = 0; r < rows.length; r++) {
        int t = rows[r];
        means.set(
            r,
            IntStream.range(0, panel.unitCount())
                .filter(i -> complete(t, i))
                .mapToDouble(i -> variable.get(t, i))
                .average()
                .orElseThrow());
      }
      controls = averages ? join(controls, means) : controls;
    }
    return controls;
  }

  /** The total sum of squares that the dates minimise. */
  double ssr(boolean instrumented, int... dates) {
    double total = 0;
    for (int unit = 0; unit < panel.unitCount(); unit++) {
      int[] rows = rows(unit);
      SimpleMatrix h = controls(rows);
      SimpleMatrix x = columns(panel.regressors(), unit, rows);
      if (instrumented) {
        x = fit(join(h, columns(panel.instruments(), unit, rows)), x);
      }
      SimpleMatrix design = join(split(x, fixedAmong(panel.regressors()), rows, dates), h);
      SimpleMatrix y = outcome(unit, rows);
      total += Math.pow(y.minus(fit(design, y)).normF(), 2);
    }
    return total;
  }

  /** One unit's slopes, those that break first, and its residuals. */
  SimpleMatrix[] unitFit(int unit, boolean byRegime, int... dates) {
    int[] rows = rows(unit);
    SimpleMatrix h = controls(rows);
    h = byRegime ? split(h, List.of(), rows, dates) : h;
    SimpleMatrix x = byRegime(panel.regressors(), unit, rows, dates);
    SimpleMatrix design = join(x, h);
    SimpleMatrix projected =
        panel.hasInstruments()
            ? fit(join(byRegime(panel.instruments(), unit, rows, dates), h), design)
            : design;
    SimpleMatrix y = outcome(unit, rows);
    SimpleMatrix solution = projected.pseudoInverse().mult(y);
    return new SimpleMatrix[] {solution.rows(0, x.getNumCols()), y.minus(design.mult(solution))};
  }

  static SimpleMatrix fit(SimpleMatrix design, SimpleMatrix target) {
    return design.mult(design.pseudoInverse().mult(target));
  }

  static SimpleMatrix join(SimpleMatrix left, SimpleMatrix right) {
    if (left.getNumCols() == 0 || right.getNumCols() == 0) {
      return left.getNumCols() == 0 ? right : left;
    }
    return left.concatColumns(right);
  }

  private SimpleMatrix byRegime(List<Variable> variables, int unit, int[] rows, int[] dates) {
    return split(columns(variables, unit, rows), fixedAmong(variables), rows, dates);
  }

  private List<Integer> fixedAmong(List<Variable> variables) {
    List<Integer> places = new ArrayList<>();
    for (int j = 0; j < variables.size(); j++) {
      if (fixed.contains(variables.get(j).name())) {
        places.add(j);
      }
    }
    return places;
  }

  private static SimpleMatrix split(
      SimpleMatrix all, List<Integer> whole, int[] rows, int[] dates) {
    SimpleMatrix result = new SimpleMatrix(rows.length, 0);
    for (int regime = 0; regime <= dates.length; regime++) {
      for (int j = 0; j < all.getNumCols(); j++) {
        SimpleMatrix column = all.getColumn(j);
        for (int r = 0; r < rows.length; r++) {
          int t = rows[r];
          if (IntStream.of(dates).filter(date -> date <= t).count() != regime) {
            column.set(r, 0);
          }
        }
        result = whole.contains(j) ? result : join(result, column);
      }
    }
    for (int j : whole) {
      result = join(result, all.getColumn(j));
    }
    return result;
  }

  private boolean complete(int t, int unit) {
    return panel.modelVariables().stream().noneMatch(v -> Double.isNaN(v.get(t, unit)));
  }
}
