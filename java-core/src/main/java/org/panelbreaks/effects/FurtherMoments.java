package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.panelbreaks.numerics.Cholesky;

/**
 * Tests of moments beyond those of a fit.
 *
 * <p>The smaller and the larger model share one covariance, taken at the smaller one's first step.
 * The Sargan difference then cannot be negative, nor Hausman's variance indefinite. The further
 * moments are made orthogonal to the fit's once, so each subset costs only its own small solve.
 */
final class FurtherMoments {
  /** A variance that is a difference of two is rounding below this share of the larger. */
  private static final double NEGLIGIBLE = 1e-10;

  private final int spareUnits;
  private final Step base;
  private final Map<Moment, Integer> places = new HashMap<>();
  private final double[] covariance;
  private final double[] variances;
  private final double[][] columns;

  /** The two tests of one subset. Hausman's statistic is NaN where its variance is singular. */
  record Tests(ChiSquare sargan, ChiSquare hausman) {}

  /**
   * Takes the further moments' sums.
   *
   * @param rows their rows of the covariance, with the fit's moments in the first columns
   * @param columns their summed Jacobian and then their summed values, which this overwrites
   */
  FurtherMoments(
      int units,
      Cholesky baseCovariance,
      Step base,
      List<Moment> moments,
      double[] rows,
      double[][] columns) {
    this.base = base;
    this.columns = columns;
    spareUnits = units - baseCovariance.rank();
    int size = moments.size();
    double[][] baseColumns = base.whitened();
    int baseSize = baseColumns[0].length;
    int width = baseSize + size;
    double[][] overlaps = new double[size][];
    for (int j = 0; j < size; j++) {
      places.put(moments.get(j), j);
      overlaps[j] = Arrays.copyOfRange(rows, j * width, j * width + baseSize);
      baseCovariance.forward(overlaps[j]);
      for (int v = 0; v < columns.length; v++) {
        columns[v][j] -= Vectors.dot(overlaps[j], baseColumns[v]);
      }
    }
    covariance = Vectors.gram(overlaps);
    variances = new double[size];
    for (int j = 0; j < size; j++) {
      for (int l = 0; l < size; l++) {
        covariance[j * size + l] = rows[j * width + baseSize + l] - covariance[j * size + l];
      }
      variances[j] = rows[j * width + baseSize + j];
      if (covariance[j * size + j] <= NEGLIGIBLE * variances[j]) {
        covariance[j * size + j] = 0;
      }
    }
  }

  /** Tests a subset; empty if it adds nothing, or leaves no more units than moments. */
  Optional<Tests> test(List<Moment> subset) {
    if (subset.size() >= spareUnits) {
      return Optional.empty();
    }
    int[] chosen = subset.stream().mapToInt(places::get).toArray();
    Cholesky factor = independent(chosen);
    if (factor.rank() == 0) {
      return Optional.empty();
    }
    double[][] stacked = base.whitened();
    int baseSize = stacked[0].length;
    for (int v = 0; v < stacked.length; v++) {
      stacked[v] = Arrays.copyOf(stacked[v], baseSize + chosen.length);
      double[] added = Step.whiten(factor, Vectors.pick(columns[v], chosen));
      System.arraycopy(added, 0, stacked[v], baseSize, added.length);
    }
    int regressors = stacked.length - 1;
    Step larger = new Step(null, Arrays.copyOf(stacked, regressors), stacked[regressors]);
    double rise = Math.max(0, larger.lossAfter() - base.lossAfter());
    return Optional.of(new Tests(new ChiSquare(rise, factor.rank()), hausman(larger, regressors)));
  }

  /** Leaves out each moment whose own part is no more than the rounding of its whole variance. */
  private Cholesky independent(int[] chosen) {
    double[] part = Vectors.part(covariance, places.size(), chosen);
    Cholesky factor = new Cholesky(part, chosen.length);
    for (int j = 0; j < chosen.length; j++) {
      if (factor.keeps(j) && factor.lower(j, j) <= Math.sqrt(NEGLIGIBLE * variances[chosen[j]])) {
        part[j * chosen.length + j] = 0;
        factor = new Cholesky(part, chosen.length);
      }
    }
    return factor;
  }

  private ChiSquare hausman(Step larger, int size) {
    double[] variance = Vectors.plus(base.bread(), -1, larger.bread());
    if (Bases.leastRatio(variance, base.bread(), size) <= NEGLIGIBLE) {
      return new ChiSquare(Double.NaN, size);
    }
    double[] shift = Vectors.plus(base.change(), -1, larger.change());
    return new ChiSquare(new Cholesky(variance, size).inverseForm(shift), size);
  }
}
