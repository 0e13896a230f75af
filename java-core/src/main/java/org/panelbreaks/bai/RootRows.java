package org.panelbreaks.bai;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.data.Tile;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.Roles;
import org.panelbreaks.views.TileView;
import org.panelbreaks.views.ViewColumns;

/**
 * One tile's rows, by step and lane: less their period's means, and times the root of their weight.
 * A regression's rows at any dates are made from them a step at a time, with no copy of a column
 * for each regime, which is what lets a draw of signs recompute its statistics.
 *
 * @param periods the model's period at each step
 * @param fields the regressors in the solver's order, and then the outcome
 * @param basis the series on which each unit has its own loading, orthonormal in each lane
 */
record RootRows(int[] periods, double[][] roots, double[][][] fields, List<double[][]> basis)
    implements Serializable {

  /**
   * A sum of a regression's columns.
   *
   * @param weights by column, in the order of the {@link Roles}
   * @param offsets by period, what is taken off; null for nothing
   */
  record Blend(double[] weights, double[] offsets) implements Serializable {}

  /** Takes one step's values, by blend and lane, and may change them. */
  interface StepVisitor {
    void visit(int step, double[][] values);
  }

  /** The columns are those of the fit with no break, net of the period means only. */
  static RootRows of(ViewColumns columns, Tile tile) {
    TileView loss = columns.loss().over(tile);
    return new RootRows(
        IntStream.range(0, loss.steps()).map(loss::period).toArray(),
        IntStream.range(0, loss.steps()).mapToObj(loss::own).toArray(double[][]::new),
        Arrays.stream(columns.levels(loss)).map(loss::filtered).toArray(double[][][]::new),
        loss.basis());
  }

  int steps() {
    return periods.length;
  }

  RootRows withOutcome(double[][] outcome) {
    double[][][] all = fields.clone();
    all[all.length - 1] = outcome;
    return new RootRows(periods, roots, all, basis);
  }

  RootRows withBasis(List<double[][]> other) {
    return new RootRows(periods, roots, fields, other);
  }

  /** Visits each step's blends, with the units' own series taken out. */
  void visit(Partition dates, Roles roles, Blend[] blends, StepVisitor visitor) {
    int lanes = steps() == 0 ? 0 : roots[0].length;
    double[][][] slopes = new double[blends.length][][];
    Arrays.setAll(slopes, j -> byRegime(blends[j].weights(), roles));
    double[][][] loadings = loadings(dates, slopes, blends, lanes);
    double[][] values = new double[blends.length][lanes];
    for (int s = 0; s < steps(); s++) {
      int regime = dates.regimeOf(periods[s]);
      for (int j = 0; j < blends.length; j++) {
        double[] offsets = blends[j].offsets();
        double[] own = slopes[j][regime];
        Lanes.combine(
            values[j],
            own[0],
            fields[0][s],
            offsets == null ? 0 : -offsets[periods[s]],
            roots[s],
            lanes);
        for (int f = 1; f < fields.length; f += 2) {
          addTwo(values[j], own, f, s);
        }
        for (int k = 0; k < basis.size(); k++) {
          Lanes.subtractProduct(values[j], basis.get(k)[s], loadings[j][k], lanes);
        }
      }
      visitor.visit(s, values);
    }
  }

  /**
   * The lower triangle of the products of all blends but the last, row-major, and then a row of
   * their products with the last: by run of periods, entry and lane.
   *
   * @param runOf by the model's period; null for one run
   */
  double[][][] products(Partition dates, Roles roles, Blend[] blends, int[] runOf, int lanes) {
    int count = blends.length - 1;
    int runs = runOf == null ? 1 : runOf[runOf.length - 1] + 1;
    double[][][] products = new double[runs][(count + 1) * count][lanes];
    visit(
        dates,
        roles,
        blends,
        (step, values) -> {
          double[][] sums = products[runOf == null ? 0 : runOf[periods[step]]];
          for (int a = 0; a <= count; a++) {
            for (int b = 0; b <= Math.min(a, count - 1); b++) {
              Lanes.addProduct(sums[a * count + b], values[a], values[b], lanes);
            }
          }
        });
    return products;
  }

  /** Two fields at once read and write the sums half as often. */
  private void addTwo(double[] sums, double[] slopes, int first, int step) {
    int second = Math.min(first + 1, fields.length - 1);
    double a = slopes[first];
    double b = second > first ? slopes[second] : 0;
    double[] u = fields[first][step];
    double[] v = fields[second][step];
    for (int lane = 0; (a != 0 || b != 0) && lane < sums.length; lane++) {
      sums[lane] += a * u[lane] + b * v[lane];
    }
  }

  private double[][] byRegime(double[] weights, Roles roles) {
    double[][] slopes = new double[roles.breaks() + 1][];
    slopes[0] = Arrays.copyOf(weights, fields.length);
    for (int b = 0; b < roles.breaks(); b++) {
      slopes[b + 1] = slopes[b].clone();
      for (int f = 0; f < roles.breaking(); f++) {
        slopes[b + 1][f] += weights[roles.ofBreak(b) + f];
      }
    }
    return slopes;
  }

  /** By blend, series and lane. The blends share each field's sums within a regime. */
  private double[][][] loadings(Partition dates, double[][][] slopes, Blend[] blends, int lanes) {
    double[][][] loadings = new double[blends.length][basis.size()][lanes];
    double[] scratch = new double[lanes];
    for (int k = 0; k < basis.size(); k++) {
      double[][][] sums = new double[dates.regimes()][fields.length][lanes];
      for (int s = 0; s < steps(); s++) {
        double[] series = basis.get(k)[s];
        double[][] own = sums[dates.regimeOf(periods[s])];
        for (int f = 0; f < fields.length; f++) {
          Lanes.addProduct(own[f], series, fields[f][s], lanes);
        }
        for (int j = 0; j < blends.length; j++) {
          if (blends[j].offsets() != null) {
            Lanes.product(scratch, series, roots[s], lanes);
            Lanes.add(loadings[j][k], -blends[j].offsets()[periods[s]], scratch, lanes);
          }
        }
      }
      for (int j = 0; j < blends.length; j++) {
        for (int e = 0; e < sums.length * fields.length; e++) {
          Lanes.add(
              loadings[j][k],
              slopes[j][e / fields.length][e % fields.length],
              sums[e / fields.length][e % fields.length],
              lanes);
        }
      }
    }
    return loadings;
  }
}
