package org.panelbreaks.common;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntBinaryOperator;
import java.util.function.IntFunction;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

/**
 * A plain regression with one column per reported estimate and a dummy per group and period, and
 * its jackknife by refitting. It reads only the layout of a fit's estimates.
 */
public final class DenseFit {
  private final Panel panel;
  private final List<Tables.Estimate> layout;
  private final Effects effects;
  private final IntBinaryOperator groupAt;
  private final List<int[]> rows = new ArrayList<>();
  private final SimpleMatrix x;
  private final SimpleMatrix y;

  /** The group of a period and unit counts from 1. */
  public DenseFit(Panel panel, Fit fit, Effects effects, IntBinaryOperator groupAt) {
    this.panel = panel;
    this.effects = effects;
    this.groupAt = groupAt;
    layout = fit.estimates();
    for (int i = 0; i < panel.unitCount(); i++) {
      for (int t = effects.differenced() ? 1 : 0; t < panel.periodCount(); t++) {
        if (!Double.isNaN(changed(panel.outcome()::get, t, i))) {
          rows.add(new int[] {t, i});
        }
      }
    }
    x = new SimpleMatrix(rows.size(), layout.size());
    y = new SimpleMatrix(rows.size(), 1);
    for (int r = 0; r < rows.size(); r++) {
      int t = rows.get(r)[0];
      int i = rows.get(r)[1];
      y.set(r, root(r) * changed(panel.outcome()::get, t, i));
      for (int c = 0; c < layout.size(); c++) {
        Tables.Estimate term = layout.get(c);
        x.set(r, c, root(r) * changed((s, unit) -> level(term, s, unit), t, i));
      }
    }
  }

  private double root(int row) {
    return panel.weights() == null
        ? 1
        : Math.sqrt(panel.weights().get(rows.get(row)[0], rows.get(row)[1]));
  }

  private double changed(Draws.Cell cell, int t, int unit) {
    return cell.at(t, unit) - (effects.differenced() ? cell.at(t - 1, unit) : 0);
  }

  private double level(Tables.Estimate term, int t, int unit) {
    boolean own = term.group() == Tables.NONE || term.group() == groupAt.applyAsInt(t, unit);
    if (!own || t < term.start() || t > term.end()) {
      return 0;
    }
    return panel.regressors().stream()
        .filter(v -> v.name().equals(term.variable()))
        .mapToDouble(v -> v.get(t, unit))
        .findFirst()
        .orElse(1);
  }

  /** An indicator column for each distinct key, scaled by the rows' weights. */
  private SimpleMatrix dummies(IntFunction<Object> key) {
    Map<Object, Integer> columns = new HashMap<>();
    for (int r = 0; r < rows.size(); r++) {
      columns.putIfAbsent(key.apply(r), columns.size());
    }
    SimpleMatrix dummies = new SimpleMatrix(rows.size(), columns.size());
    for (int r = 0; r < rows.size(); r++) {
      dummies.set(r, columns.get(key.apply(r)), root(r));
    }
    return dummies;
  }

  /** The first stage of a one-group fit without period effects, by block of equations. */
  private SimpleMatrix firstStage(int[] dates) {
    SimpleMatrix blocks =
        dummies(
            r -> {
              int place = Arrays.binarySearch(dates, rows.get(r)[0]);
              return place >= 0 && !effects.differenced() ? -place - 2 : place;
            });
    List<Draws.Cell> instruments = new ArrayList<>();
    for (Variable z : panel.instruments()) {
      instruments.add(z::get);
      if (effects.differenced()) {
        instruments.add((t, unit) -> z.get(t - 1, unit));
      }
    }
    if (effects == Effects.NONE) {
      instruments.add((t, unit) -> 1);
    }
    SimpleMatrix z = new SimpleMatrix(rows.size(), blocks.getNumCols() * instruments.size());
    for (int r = 0; r < rows.size(); r++) {
      for (int c = 0; c < z.getNumCols(); c++) {
        double value = instruments.get(c % instruments.size()).at(rows.get(r)[0], rows.get(r)[1]);
        z.set(r, c, value * blocks.get(r, c / instruments.size()));
      }
    }
    return z.mult(z.solve(x));
  }

  /** Checks a fit's estimates, their whole jackknife covariance and their effective clusters. */
  public void assertMatches(Fit fit, double tolerance) {
    SimpleMatrix all =
        effects.centred()
            ? x.concatColumns(
                dummies(
                    r ->
                        List.of(
                            rows.get(r)[0], groupAt.applyAsInt(rows.get(r)[0], rows.get(r)[1]))))
            : x;
    int[] dates = fit.breaks().stream().mapToInt(Tables.Break::date).toArray();
    SimpleMatrix fitted = panel.hasInstruments() ? firstStage(dates) : all;
    SimpleMatrix estimate = solve(fitted, all, -1);
    int[] clusters = rows.stream().mapToInt(row -> cluster(row[1])).distinct().toArray();
    SimpleMatrix covariance = new SimpleMatrix(layout.size(), layout.size());
    for (int cluster : clusters) {
      SimpleMatrix move = solve(fitted, all, cluster).minus(estimate);
      covariance = covariance.plus(move.mult(move.transpose()).scale(1 - 1.0 / clusters.length));
    }
    for (int a = 0; a < layout.size(); a++) {
      assertEquals(
          estimate.get(a), layout.get(a).value().estimate(), tolerance, layout.get(a).term());
      for (int b = 0; b < layout.size(); b++) {
        assertEquals(covariance.get(a, b), fit.vcov(a, b), tolerance, layout.get(a).term());
      }
    }
    SimpleMatrix weights = fitted.transpose().mult(all).pseudoInverse().mult(fitted.transpose());
    for (int a = 0; a < layout.size(); a++) {
      assertEffective(weights.getRow(a), layout.get(a).effectiveClusters());
    }
    // A regrouping's changes are between other units, and have no weights of their own.
    for (Tables.Change change :
        fit.table(Tables.Move.class).isEmpty()
            ? fit.table(Tables.Change.class)
            : List.<Tables.Change>of()) {
      SimpleMatrix jump = new SimpleMatrix(1, rows.size());
      for (int a = 0; a < layout.size(); a++) {
        Tables.Estimate term = layout.get(a);
        if (term.group() == change.group() && term.variable().equals(change.variable())) {
          int sign = term.start() == change.date() ? 1 : term.end() + 1 == change.date() ? -1 : 0;
          jump = jump.plus(sign, weights.getRow(a));
        }
      }
      assertEffective(jump, change.effectiveClusters());
    }
  }

  private void assertEffective(SimpleMatrix weights, double reported) {
    double[] shares = new double[panel.unitCount()];
    for (int r = 0; r < rows.size(); r++) {
      shares[cluster(rows.get(r)[1])] += Math.pow(weights.get(r), 2);
    }
    double expected =
        Math.pow(Arrays.stream(shares).sum(), 2) / Arrays.stream(shares).map(g -> g * g).sum();
    assertEquals(expected, reported, 1e-5 * expected);
  }

  private int cluster(int unit) {
    return panel.clusters() == null ? unit : panel.clusters().ofUnit()[unit];
  }

  private SimpleMatrix solve(SimpleMatrix fitted, SimpleMatrix all, int leftOut) {
    SimpleMatrix kept = fitted.transpose();
    for (int r = 0; r < rows.size(); r++) {
      if (cluster(rows.get(r)[1]) == leftOut) {
        kept.setColumn(r, 0, new double[kept.getNumRows()]);
      }
    }
    return kept.mult(all).pseudoInverse().mult(kept.mult(y)).rows(0, layout.size());
  }
}
