package org.panelbreaks.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Tails;
import org.panelbreaks.panel.Note;

/** Reports the first stage's strength and Hansen's J of any fit, from its sums. */
public final class InstrumentEvidence {
  /** A combination of regressors that the instruments explain this well is one of them. */
  private static final double EXOGENOUS = 1 - 1e-9;

  /** Stricter than the usual level, since J rejects too often in small panels. */
  private static final double J_LEVEL = 0.01;

  /** Factoring the variance of more moments than this takes over a second. */
  private static final int MOST_MOMENTS = 1500;

  private final Fit.Builder fit;
  private final int group;
  private final String where;
  private final List<String> weak = new ArrayList<>();

  /**
   * Reports to a fit.
   *
   * @param where how notes name the group, as in " in group 2"; empty for the whole panel
   */
  public InstrumentEvidence(Fit.Builder fit, int group, String where) {
    this.fit = fit;
    this.group = group;
    this.where = where;
  }

  /**
   * Adds Cragg and Donald's F: the plain first-stage F where one regressor is endogenous.
   *
   * @param regime {@link Tables#NONE} for all regimes together
   * @param total the regressors' products
   * @param fitted the same of their first-stage fits
   * @param instruments how many are independent
   * @param equations their number, less the effects
   */
  public void addStrength(
      int regime, Cholesky total, SimpleMatrix fitted, int instruments, double equations) {
    int size = fitted.getNumRows();
    SimpleMatrix explained = fitted.copy();
    for (int side = 0; side < 2; side++) {
      for (int r = 0; r < size; r++) {
        double[] row = explained.getRow(r).getDDRM().data;
        total.forward(row);
        explained.setRow(r, 0, row);
      }
      explained = explained.transpose();
    }
    double[] shares = Arrays.copyOf(explained.svd().getSingularValues(), total.rank());
    int exogenous = (int) Arrays.stream(shares).filter(share -> share > EXOGENOUS).count();
    int excluded = instruments - exogenous;
    double df = equations - instruments;
    if (df <= 0 && total.rank() > 0) {
      fit.note(
          Note.doubt(
              "There are too many instruments"
                  + where
                  + (regime == Tables.NONE ? ": the fit" : ": regime " + regime)
                  + " has no more"
                  + " equations than instruments, so its estimates are those of least squares."
                  + " Use fewer instruments, or raise `min_length`."));
    }
    if (exogenous == shares.length || df <= 0) {
      return;
    }
    double least = shares[shares.length - 1];
    double statistic = least / (1 - least) * df / Math.max(1, excluded);
    // With several endogenous regressors the statistic has no F distribution.
    double p = shares.length - exogenous == 1 ? Tails.fisher(statistic, excluded, df) : Double.NaN;
    fit.add(new Tables.Test(group, regime, "first_stage_f", statistic, excluded, p));
    if (statistic < Tables.WEAK_F) {
      String name = regime == Tables.NONE ? "" : regime + " ";
      weak.add(String.format(Locale.ROOT, "%s(F = %.1f)", name, statistic));
    }
  }

  /** Warns of the weak first stages among those added. */
  public void noteWeakness() {
    if (!weak.isEmpty()) {
      fit.note(
          Note.doubt(
              "The instruments are weak"
                  + where
                  + (weak.get(0).startsWith("(") ? " " : " in regime ")
                  + String.join(", ", weak)
                  + ". With a first-stage F under 10, estimates lean towards least squares and"
                  + " intervals are too narrow. Find stronger instruments, or use longer regimes."));
    }
    weak.clear();
  }

  /** Whether Hansen's J can be had from so many moments and clusters. If not, a note says so. */
  public boolean allowsHansen(int moments, int clusters) {
    if (moments >= clusters || moments > MOST_MOMENTS) {
      fit.note(
          new Note(
              "There are too many instruments"
                  + where
                  + " for Hansen's J: "
                  + moments
                  + " moments over all regimes, against "
                  + Note.count(clusters, "cluster")
                  + ". Their validity is untested. Use fewer instruments or fewer breaks.",
              moments >= clusters));
      return false;
    }
    return true;
  }

  /**
   * Adds the least of g' Omega^-1 g over the coefficients.
   *
   * @param variance Omega, clustered at the 2SLS fit
   * @param columns the moments' derivatives by each coefficient, and then their values
   */
  public void addHansen(int regime, Cholesky variance, double[][] columns) {
    for (double[] column : columns) {
      variance.forward(column);
    }
    int size = columns.length;
    double[] products = new double[size * size];
    Lanes.addProducts(products, 0, columns, columns[0].length);
    Cholesky fitted = new Cholesky(products, size);
    double statistic = Math.pow(fitted.lower(size - 1, size - 1), 2);
    int df = variance.rank() - (fitted.rank() - (fitted.keeps(size - 1) ? 1 : 0));
    if (df > 0) {
      double p = Tails.chiSquared(statistic, df);
      fit.add(new Tables.Test(group, regime, "hansen_j", statistic, df, p));
      if (p < J_LEVEL) {
        fit.note(
            Note.doubt(
                String.format(
                        Locale.ROOT, "Hansen's J rejects the instruments%s (p = %.2g).", where, p)
                    + " One of them is invalid, or the model misses a break or a regressor."));
      }
    }
  }
}
