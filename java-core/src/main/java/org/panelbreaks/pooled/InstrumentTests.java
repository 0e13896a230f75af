package org.panelbreaks.pooled;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.numerics.Tails;
import org.panelbreaks.panel.Note;
import org.panelbreaks.search.Partition;

/** First-stage strength in each regime and Hansen's J, for one group at its dates. */
public final class InstrumentTests {

  /** The usual rule of thumb for the first-stage F. */
  private static final double WEAK = 10;

  /** The instruments explain all of a regressor that is one of them, up to rounding. */
  private static final double EXOGENOUS = 1 - 1e-9;

  /** A convention: stricter than 5%, since the note is a warning that nobody asked for. */
  private static final double J_LEVEL = 0.01;

  /** A round figure: the moments' covariance takes 18 MB, and a billion steps to factor. */
  private static final int MOST_MOMENTS = 1500;

  private final Fit.Builder fit;
  private final int group;
  private final String where;

  /**
   * Reports to a fit.
   *
   * @param where how notes name the group, as in " in group 2"; empty for the whole panel
   */
  public InstrumentTests(Fit.Builder fit, int group, String where) {
    this.fit = fit;
    this.group = group;
    this.where = where;
  }

  /** Adds both tests for a group at its dates. */
  public void add(CrossProducts sums, Partition dates, Run run) {
    addStrength(sums, dates, 1, 0);
    addHansen(Refit.pooled(sums, dates, Weighting.TWO_STAGE), Tables.NONE, run);
  }

  /**
   * Adds both tests for sums that cover one regime.
   *
   * @param absorbed how many unit effects were taken from the data beforehand
   */
  public void addForRegime(CrossProducts sums, int regime, int absorbed, Run run) {
    Partition none = Partition.of(sums.periods());
    addStrength(sums, none, regime, absorbed);
    addHansen(Refit.pooled(sums, none, Weighting.TWO_STAGE), regime, run);
  }

  private void addStrength(CrossProducts sums, Partition dates, int firstRegime, int absorbed) {
    List<String> weak = new ArrayList<>();
    for (int regime = 0; regime < dates.regimes(); regime++) {
      int from = dates.start(regime);
      int to = dates.end(regime);
      // In differences a regime's first equation belongs to the break, and serves only if alone.
      if (sums.equations().effects().differenced()) {
        from += to - from > 1 || regime == 0 ? 1 : 0;
        to = Math.max(to, from + 1);
      }
      Tables.Test test = strength(sums, from, to, firstRegime + regime, absorbed);
      if (test != null) {
        fit.add(test);
        if (test.statistic() < WEAK) {
          weak.add(String.format(Locale.ROOT, "%d (F = %.1f)", test.regime(), test.statistic()));
        }
      }
    }
    if (!weak.isEmpty()) {
      fit.note(
          Note.doubt(
              "The instruments are weak"
                  + where
                  + " in regime "
                  + String.join(", ", weak)
                  + ". With a first-stage F under 10, estimates lean towards least squares and"
                  + " intervals are too narrow. Find stronger instruments, or use longer regimes."));
    }
  }

  /** Cragg and Donald's F: the plain first-stage F where one regressor is endogenous. */
  private Tables.Test strength(CrossProducts sums, int from, int to, int regime, int absorbed) {
    Equations equations = sums.equations();
    int size = equations.regressors().size();
    int x = equations.breaking();
    int width = equations.outcome() + 1;
    double[] products = sums.products(from, to);
    Cholesky total = new Cholesky(sums.square(products, x, x + size), size);
    Cholesky instruments =
        new Cholesky(
            sums.square(products, width, equations.columns()), equations.columns() - width);
    double[] form = Link.of(sums, 0, from, to, Weighting.TWO_STAGE).form();
    SimpleMatrix explained =
        new SimpleMatrix(width, width, true, form).extractMatrix(x, x + size, x, x + size);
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
    int excluded = instruments.rank() - exogenous;
    double df = sums.degreesOfFreedom(from, to) - absorbed - instruments.rank();
    if (df <= 0 && total.rank() > 0) {
      fit.note(
          Note.doubt(
              "There are too many instruments"
                  + where
                  + ": regime "
                  + regime
                  + " has no more"
                  + " equations than instruments, so its estimates are those of least squares."
                  + " Use fewer instruments, or raise `min_length`."));
    }
    if (exogenous == shares.length || df <= 0) {
      return null;
    }
    double least = shares[shares.length - 1];
    double statistic = least / (1 - least) * df / Math.max(1, excluded);
    // With several endogenous regressors the statistic has no F distribution.
    double p = shares.length - exogenous == 1 ? Tails.fisher(statistic, excluded, df) : Double.NaN;
    return new Tables.Test(group, regime, "first_stage_f", statistic, excluded, p);
  }

  /** The least of g' Omega^-1 g over the coefficients, with Omega clustered at the 2SLS fit. */
  private void addHansen(Refit refit, int regime, Run run) {
    int count = refit.equations().instruments().size();
    int moments = 0;
    for (Link link : refit.links()) {
      double[] products = refit.sums(0).products(link.from(), link.to());
      int first = refit.equations().outcome() + 1;
      moments += new Cholesky(refit.sums(0).square(products, first, first + count), count).rank();
    }
    int clusters = refit.sample().clusters();
    if (moments <= refit.chain().rank()) {
      return;
    }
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
      return;
    }
    Cholesky variance =
        new Cholesky(MomentVariance.acrossLinks(refit, run), count * refit.links().size());
    double[][] columns = momentColumns(refit);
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

  /**
   * The moments' derivatives by the first regime's coefficients and each jump; then their values.
   */
  private static double[][] momentColumns(Refit refit) {
    Equations equations = refit.equations();
    int count = equations.instruments().size();
    int x = equations.breaking();
    int size = equations.regressors().size();
    int last = size + x * refit.dates(0).breaks();
    double[][] columns = new double[last + 1][count * refit.links().size()];
    for (int l = 0; l < refit.links().size(); l++) {
      Link link = refit.links().get(l);
      double[] products = refit.sums(0).products(link.from(), link.to());
      double[] u = refit.chain().point(l);
      int jumps = refit.dates(0).regimeOf(link.from());
      for (int z = 0; z < count; z++) {
        int row = (u.length + z) * equations.columns();
        int moment = l * count + z;
        for (int c = 0; c < size + x * jumps; c++) {
          int j = c < size ? c : (c - size) % x;
          boolean here = refit.chain().free(l) > 0 && c >= size + x * (jumps - 1);
          columns[c][moment] = products[row + x + j] + (here ? products[row + j] : 0);
        }
        for (int c = 0; c < u.length; c++) {
          columns[last][moment] -= products[row + c] * u[c];
        }
      }
    }
    return columns;
  }
}
