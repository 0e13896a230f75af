package org.panelbreaks.bai;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.search.Partition;

/**
 * The sums where each unit's effects and loadings start afresh in every regime, so that a stretch's
 * products come from that stretch alone. From each first period, a unit's series are taken out a
 * row at a time, and the products of the recursive residuals add up to those of every stretch.
 */
final class RegimeSums implements StretchSums {
  private final UnitSource source;
  private final Kept<RootRows> rows;
  private final Run run;
  private final List<double[]> series;
  private final int periods;
  private final int count;
  private final double[] own;

  RegimeSums(TestedModel model) {
    source = model.source();
    rows = model.rows();
    run = model.run();
    series = model.data().series(model.data().none());
    periods = model.periods();
    count = model.regressors();
    own = sums(new Sweep(rows, series, null, null, count * count));
  }

  private static int stretch(int from, int to) {
    return to * (to - 1) / 2 + from;
  }

  private double[] sums(Sweep sweep) {
    int width = sweep.width();
    double size = periods * (periods + 1.0) / 2 * width;
    Limits.requireMemory(
        (2.0 + run.threads()) * Double.BYTES * size,
        "Searching " + periods + " periods with effects that shift",
        "Use longer periods or fewer regressors, or the default `method` without `shifting`.");
    double[] sums = source.sum(Math.toIntExact((long) size), sweep, run);
    for (int to = 2; to <= periods; to++) {
      for (int e = stretch(0, to) * width; e < stretch(to - 1, to) * width; e++) {
        sums[e] += sums[e - (to - 1) * width];
      }
    }
    return sums;
  }

  /**
   * Adds what each row brings to the stretches that end with it.
   *
   * @param outcome null for the regressors' own products
   * @param width the number of sums for each stretch
   */
  private record Sweep(
      Kept<RootRows> rows,
      List<double[]> series,
      Kept<double[][]> outcome,
      SignFlips.Bundles bundles,
      int width)
      implements UnitSource.Terms, Serializable {

    @Override
    public void add(Tile tile, double[] sums, Run run) {
      RootRows own = outcome == null ? rows.of(tile) : rows.of(tile).withOutcome(outcome.of(tile));
      int[] periods = own.periods();
      int[] bundleOf = bundles == null ? new int[tile.lanes()] : bundles.of(tile);
      double[] brought = new double[width];
      for (int first = 0; first < own.steps(); first++) {
        run.checkCancelled();
        RecursiveResiduals fit = new RecursiveResiduals(own, series, tile.lanes());
        for (int s = first; s < own.steps(); s++) {
          Arrays.fill(brought, 0);
          addProducts(fit.next(s), bundleOf, brought);
          for (int from = first == 0 ? 0 : periods[first - 1] + 1; from <= periods[first]; from++) {
            int offset = stretch(from, periods[s] + 1) * width;
            for (int e = 0; e < width; e++) {
              sums[offset + e] += brought[e];
            }
          }
        }
      }
    }

    private void addProducts(double[][] residuals, int[] bundleOf, double[] sums) {
      int count = residuals.length - 1;
      int lanes = bundleOf.length;
      if (outcome == null) {
        Dots.addPairs(sums, 0, Arrays.copyOf(residuals, count), lanes);
        return;
      }
      sums[width - 1] = Lanes.dot(residuals[count], residuals[count], lanes);
      for (int f = 0; f < count; f++) {
        int offset = f * (width - 1) / count;
        for (int lane = 0; lane < lanes; lane++) {
          sums[offset + bundleOf[lane]] += residuals[f][lane] * residuals[count][lane];
        }
      }
    }
  }

  @Override
  public OfOutcome of(Kept<double[][]> outcome, SignFlips.Bundles bundles) {
    int each = bundles == null ? 1 : bundles.count();
    int width = count * each + 1;
    double[] sums = sums(new Sweep(rows, series, outcome, bundles, width));
    double[] squares = new double[sums.length / width];
    Arrays.setAll(squares, k -> sums[(k + 1) * width - 1]);
    double[][] scores = new double[squares.length * count][];
    Arrays.setAll(
        scores, e -> Arrays.copyOfRange(sums, e * each + e / count, (e + 1) * each + e / count));
    return new OfOutcome(scores, squares);
  }

  @Override
  public double own(int from, int to, int f, int g) {
    return own[(stretch(from, to) * count + f) * count + g];
  }

  @Override
  public double score(IntToDoubleFunction entries, int from, int to, int f) {
    return entries.applyAsDouble(stretch(from, to) * count + f);
  }

  @Override
  public double square(double[] squares, int from, int to) {
    return squares[stretch(from, to)];
  }

  @Override
  public boolean ties() {
    return false;
  }

  @Override
  public double product(Partition dates, int regime, int f, int otherRegime, int g) {
    double sum = 0;
    for (int r = Math.max(regime, otherRegime); r < dates.regimes(); r++) {
      sum += own(dates.start(r), dates.end(r), f, g);
    }
    return sum;
  }
}
