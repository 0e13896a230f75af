package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

/** Textbook GMM, with a dense matrix of instruments for each unit and numerical derivatives. */
final class PlainGmm {
  private final int units;
  private final List<SimpleMatrix> instruments = new ArrayList<>();
  private final List<SimpleMatrix> regressors = new ArrayList<>();
  private final List<SimpleMatrix> outcomes = new ArrayList<>();
  private final SimpleMatrix whiteNoise;

  /** A variable's level or difference in period s, for equation t. Equation 0 is in levels. */
  record Use(Variable variable, boolean differenced, int s, int t) {}

  /** Each moment is a list of uses, which are summed. */
  PlainGmm(Panel panel, List<List<Use>> moments) {
    units = panel.unitCount();
    int periods = panel.periodCount();
    int size = panel.regressors().size();
    for (int i = 0; i < units; i++) {
      instruments.add(new SimpleMatrix(periods, moments.size()));
      regressors.add(new SimpleMatrix(periods, size));
      outcomes.add(new SimpleMatrix(periods, 1));
    }
    List<Variable> all = panel.modelVariables();
    SimpleMatrix differencing = SimpleMatrix.identity(periods);
    for (int t = 0; t < periods; t++) {
      if (t > 0) {
        differencing.set(t, t - 1, -1);
      }
      for (int v = 0; v <= size; v++) {
        double[] values = Panels.centred(column(all.get(v), all, t, t > 0));
        for (int i = 0; i < units; i++) {
          (v == 0 ? outcomes : regressors).get(i).set(t, Math.max(0, v - 1), values[i]);
        }
      }
    }
    whiteNoise = differencing.mult(differencing.transpose());
    for (int j = 0; j < moments.size(); j++) {
      for (Use use : moments.get(j)) {
        List<Variable> needed = List.of(use.variable(), panel.outcome());
        double[] z = Panels.centred(column(use.variable(), needed, use.s(), use.differenced()));
        double[] equation = column(panel.outcome(), all, use.t(), use.t() > 0);
        for (int i = 0; i < units; i++) {
          instruments.get(i).set(use.t(), j, Double.isNaN(equation[i]) ? 0 : z[i]);
        }
      }
    }
  }

  /** NaN wherever one of the needed variables is. */
  static double[] column(Variable variable, List<Variable> needed, int t, boolean differenced) {
    return IntStream.range(0, variable.at(t).length)
        .mapToDouble(
            i ->
                value(variable, t, i, differenced)
                    + needed.stream().mapToDouble(v -> 0 * value(v, t, i, differenced)).sum())
        .toArray();
  }

  private static double value(Variable variable, int t, int i, boolean differenced) {
    return variable.get(t, i) - (differenced ? variable.get(t - 1, i) : 0);
  }

  private SimpleMatrix instrumentsTimes(List<SimpleMatrix> others) {
    return IntStream.range(0, units)
        .mapToObj(i -> instruments.get(i).transpose().mult(others.get(i)))
        .reduce(SimpleMatrix::plus)
        .orElseThrow();
  }

  /** One row per unit. */
  SimpleMatrix unitMoments(SimpleMatrix slopes) {
    SimpleMatrix moments = new SimpleMatrix(units, instruments.get(0).getNumCols());
    for (int i = 0; i < units; i++) {
      SimpleMatrix residuals = outcomes.get(i).minus(regressors.get(i).mult(slopes));
      moments.setRow(i, residuals.transpose().mult(instruments.get(i)));
    }
    return moments;
  }

  SimpleMatrix covariance(SimpleMatrix slopes) {
    SimpleMatrix moments = unitMoments(slopes);
    return moments.transpose().mult(moments);
  }

  SimpleMatrix firstWeight() {
    return instrumentsTimes(instruments.stream().map(whiteNoise::mult).toList()).invert();
  }

  SimpleMatrix bread(SimpleMatrix weight) {
    SimpleMatrix jacobian = instrumentsTimes(regressors);
    return jacobian.transpose().mult(weight).mult(jacobian).invert();
  }

  SimpleMatrix influence(SimpleMatrix weight) {
    return bread(weight).mult(instrumentsTimes(regressors).transpose()).mult(weight);
  }

  SimpleMatrix estimate(SimpleMatrix weight) {
    return influence(weight).mult(instrumentsTimes(outcomes));
  }

  SimpleMatrix first() {
    return estimate(firstWeight());
  }

  SimpleMatrix secondWeight() {
    return covariance(first()).invert();
  }

  double hansen(SimpleMatrix weight) {
    SimpleMatrix moments =
        instrumentsTimes(outcomes).minus(instrumentsTimes(regressors).mult(estimate(weight)));
    return moments.transpose().mult(weight).mult(moments).get(0);
  }

  SimpleMatrix firstCovariance() {
    SimpleMatrix influence = influence(firstWeight());
    return influence.mult(covariance(first())).mult(influence.transpose());
  }

  SimpleMatrix corrected() {
    SimpleMatrix drift = derivative(slopes -> estimate(covariance(slopes).invert()), first());
    SimpleMatrix plain = bread(secondWeight());
    return plain
        .plus(drift.mult(plain))
        .plus(plain.mult(drift.transpose()))
        .plus(drift.mult(firstCovariance()).mult(drift.transpose()));
  }

  /** The least first-stage F, from the equations stacked. */
  double strength(int equations) {
    SimpleMatrix products = instrumentsTimes(regressors);
    SimpleMatrix fitted = products.transpose().mult(instrumentsTimes(instruments).solve(products));
    SimpleMatrix total =
        regressors.stream()
            .map(x -> x.rows(x.getNumRows() - equations, x.getNumRows()))
            .map(x -> x.transpose().mult(x))
            .reduce(SimpleMatrix::plus)
            .orElseThrow();
    double share =
        total.solve(fitted).eig().getEigenvalues().stream()
            .mapToDouble(value -> value.real)
            .min()
            .orElseThrow();
    int count = products.getNumRows();
    return share / (1 - share) * ((units - 1.0) * equations - count) / count;
  }

  static SimpleMatrix derivative(UnaryOperator<SimpleMatrix> function, SimpleMatrix at) {
    double step = 1e-5;
    SimpleMatrix derivative = null;
    for (int k = 0; k < at.getNumRows(); k++) {
      SimpleMatrix shift = SimpleMatrix.identity(at.getNumRows()).getColumn(k).scale(step);
      SimpleMatrix column =
          function.apply(at.plus(shift)).minus(function.apply(at.minus(shift))).divide(2 * step);
      derivative = k == 0 ? column : derivative.concatColumns(column);
    }
    return derivative;
  }
}
