package org.panelbreaks.inference;

import org.ejml.simple.SimpleMatrix;
import org.ejml.simple.SimpleSVD;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;

/**
 * The strength of a first stage, judged by the mix of regressors that the instruments explain
 * least. Regressors and instruments are orthonormalised, so that their products' singular values
 * are the canonical correlations.
 */
public final class FirstStage {
  /** A combination of regressors that the instruments explain this well is one of them. */
  private static final double EXOGENOUS = 1 - 1e-9;

  private final Cholesky regressors;
  private final Cholesky instruments;
  private final double[][] products;
  private final int[] keptRegressors;
  private final int[] keptInstruments;
  private final SimpleSVD<SimpleMatrix> canonical;

  /** A pass over the data. */
  public interface MomentSpread {
    /**
     * The row-major clustered variance of each instrument times one series, which is a mix of the
     * regressors less a mix of the instruments.
     */
    double[] of(double[] ofRegressors, double[] ofInstruments);
  }

  /**
   * Takes the factored products of the regressors and those of the instruments.
   *
   * @param products of each regressor with each instrument
   */
  public FirstStage(Cholesky regressors, Cholesky instruments, double[][] products) {
    this.regressors = regressors;
    this.instruments = instruments;
    this.products = products;
    keptRegressors = Indices.where(products.length, regressors::keeps);
    keptInstruments = Indices.where(products[0].length, instruments::keeps);
    // Rows of zeros stand for instruments that are lacking.
    SimpleMatrix whitened =
        new SimpleMatrix(
            Math.max(keptInstruments.length, keptRegressors.length), keptRegressors.length);
    double[][] byInstrument = new double[products[0].length][products.length];
    for (int x = 0; x < products.length; x++) {
      double[] own = products[x].clone();
      instruments.forward(own);
      for (int z = 0; z < own.length; z++) {
        byInstrument[z][x] = own[z];
      }
    }
    for (int z = 0; z < keptInstruments.length; z++) {
      double[] own = byInstrument[keptInstruments[z]];
      regressors.forward(own);
      for (int x = 0; x < keptRegressors.length; x++) {
        whitened.set(z, x, own[keptRegressors[x]]);
      }
    }
    canonical = keptRegressors.length == 0 ? null : whitened.svd();
  }

  /** The number of independent regressors. */
  int regressors() {
    return keptRegressors.length;
  }

  /** The number of independent instruments. */
  int instruments() {
    return keptInstruments.length;
  }

  int endogenous() {
    return Indices.count(regressors(), k -> explained(k) <= EXOGENOUS);
  }

  /** The number of instruments that are no regressors. */
  int excluded() {
    return instruments() - regressors() + endogenous();
  }

  private double explained(int index) {
    return Math.pow(canonical.getSingleValue(index), 2);
  }

  /** Cragg and Donald's F, given the first stage's residual degrees of freedom. */
  double classical(double df) {
    double least = explained(regressors() - 1);
    return least / (1 - least) * df / Math.max(1, excluded());
  }

  /**
   * Kleibergen and Paap's (2006) Wald statistic that the weakest mix is not explained at all,
   * beyond what explains the others. NaN where its variance is singular.
   */
  double clustered(MomentSpread spread) {
    int last = regressors() - 1;
    int count = products[0].length;
    double[] mix = direction(canonical.getV(), last, keptRegressors, products.length);
    regressors.backward(mix);
    double[] moments = new double[count];
    for (int x = 0; x < mix.length; x++) {
      Lanes.add(moments, mix[x], products[x], count);
    }
    SimpleMatrix variance =
        new SimpleMatrix(count, count, true, spread.of(mix, instruments.solve(moments)));
    SimpleMatrix tested = new SimpleMatrix(instruments() - last, count);
    for (int k = last; k < instruments(); k++) {
      double[] own = direction(canonical.getU(), k, keptInstruments, count);
      instruments.backward(own);
      tested.setRow(k - last, 0, own);
    }
    int size = tested.getNumRows();
    Cholesky root =
        new Cholesky(tested.mult(variance).mult(tested.transpose()).getDDRM().data, size);
    double[] values = tested.mult(new SimpleMatrix(count, 1, true, moments)).getDDRM().data;
    return root.rank() < size ? Double.NaN : root.inverseForm(values);
  }

  private static double[] direction(SimpleMatrix vectors, int index, int[] kept, int size) {
    double[] spread = new double[size];
    for (int k = 0; k < kept.length; k++) {
      spread[kept[k]] = vectors.get(k, index);
    }
    return spread;
  }
}
