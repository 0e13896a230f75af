package org.panelbreaks.inference;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.panelbreaks.data.Field;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Tails;
import org.panelbreaks.panel.Note;

/** Reports the tests of any fit's instruments, and warns where they fail. */
public final class InstrumentEvidence {
  /** Stricter than the usual level, since these tests reject too often in small panels. */
  private static final double WARNING_LEVEL = 0.01;

  /** A convention: with fewer clusters for each instrument, a clustered F is mostly noise. */
  private static final int CLUSTERS_PER_INSTRUMENT = 4;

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
   * Adds Cragg and Donald's F and Kleibergen and Paap's. With one endogenous regressor they are the
   * plain and the clustered first-stage F. The second decides weakness, where it can be had.
   *
   * @param regime {@link Tables#NONE} for all regimes together
   * @param equations their number, less the effects
   */
  public void addStrength(
      int regime,
      FirstStage stage,
      double equations,
      int clusters,
      FirstStage.MomentSpread spread) {
    double df = equations - stage.instruments();
    if (df <= 0 && stage.regressors() > 0) {
      fit.note(
          Note.doubt(
              "There are too many instruments"
                  + where
                  + (regime == Tables.NONE ? ": the fit" : ": regime " + regime)
                  + " has no more"
                  + " equations than instruments, so its estimates are those of least squares."
                  + " Use fewer instruments, or raise `min_length`."));
    }
    if (stage.endogenous() == 0 || df <= 0) {
      return;
    }
    double statistic = stage.classical(df);
    addF(regime, "first_stage_f", statistic, stage, df);
    if (stage.instruments() >= stage.regressors()
        && clusters >= CLUSTERS_PER_INSTRUMENT * stage.excluded()) {
      double smallSample = (1 - 1.0 / clusters) * df / (equations - 1);
      double robust = stage.clustered(spread) / stage.excluded() * smallSample;
      addF(regime, "first_stage_f_robust", robust, stage, clusters - 1);
      statistic = Double.isNaN(robust) ? statistic : robust;
    }
    if (statistic < Tables.WEAK_F) {
      String name = regime == Tables.NONE ? "" : regime + " ";
      weak.add(String.format(Locale.ROOT, "%s(F = %.1f)", name, statistic));
    }
  }

  private void addF(int regime, String name, double statistic, FirstStage stage, double df) {
    // With several endogenous regressors the statistic has no F distribution.
    double p = stage.endogenous() == 1 ? Tails.fisher(statistic, stage.excluded(), df) : Double.NaN;
    fit.add(new Tables.Test(group, regime, name, statistic, stage.excluded(), p));
  }

  /**
   * Adds Arellano and Bond's tests of differenced residuals.
   *
   * @param statistics of the first and the second order; NaN where the panel is too short
   * @param instruments as written
   */
  public void addSerialCorrelation(int regime, double[] statistics, List<Field> instruments) {
    for (int order : Indices.where(statistics.length, k -> Double.isFinite(statistics[k]))) {
      double p = Tails.twoSided(statistics[order], Double.POSITIVE_INFINITY);
      fit.add(new Tables.Test(group, regime, "ar" + (order + 1), statistics[order], Double.NaN, p));
      for (Field lag : order == 1 && p < WARNING_LEVEL ? instruments : List.<Field>of()) {
        if (lag.term().outcomeLag() == 2 || lag.term().levelLag() == 2) {
          fit.note(
              Note.doubt(
                  String.format(
                      Locale.ROOT,
                      "The errors are serially correlated%s (Arellano and Bond's AR(2) test, p ="
                          + " %.2g), so `%s` is not a valid instrument. Use longer lags, or add a"
                          + " further lag of the outcome to the model.",
                      where,
                      p,
                      lag.name())));
        }
      }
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
    Dots.addPairs(products, 0, columns, columns[0].length);
    Cholesky fitted = new Cholesky(products, size);
    double statistic = Math.pow(fitted.lower(size - 1, size - 1), 2);
    int df = variance.rank() - (fitted.rank() - (fitted.keeps(size - 1) ? 1 : 0));
    if (df > 0) {
      double p = Tails.chiSquared(statistic, df);
      fit.add(new Tables.Test(group, regime, "hansen_j", statistic, df, p));
      if (p < WARNING_LEVEL) {
        fit.note(
            Note.doubt(
                String.format(
                        Locale.ROOT, "Hansen's J rejects the instruments%s (p = %.2g).", where, p)
                    + " One of them is invalid, or the model misses a break or a regressor."));
      }
    }
  }
}
