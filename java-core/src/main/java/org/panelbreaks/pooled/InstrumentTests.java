package org.panelbreaks.pooled;

import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.InstrumentEvidence;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;

/** First-stage strength in each regime and Hansen's J, for one group at its dates. */
public final class InstrumentTests {
  private final InstrumentEvidence evidence;

  /**
   * Reports to a fit.
   *
   * @param where how notes name the group, as in " in group 2"; empty for the whole panel
   */
  public InstrumentTests(Fit.Builder fit, int group, String where) {
    evidence = new InstrumentEvidence(fit, group, where);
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
    for (int regime = 0; regime < dates.regimes(); regime++) {
      int from = dates.start(regime);
      int to = dates.end(regime);
      // In differences a regime's first equation belongs to the break, and serves only if alone.
      if (sums.equations().effects().differenced()) {
        from += to - from > 1 || regime == 0 ? 1 : 0;
        to = Math.max(to, from + 1);
      }
      addStrength(sums, from, to, firstRegime + regime, absorbed);
    }
    evidence.noteWeakness();
  }

  private void addStrength(CrossProducts sums, int from, int to, int regime, int absorbed) {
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
    evidence.addStrength(
        regime, total, explained, instruments.rank(), sums.degreesOfFreedom(from, to) - absorbed);
  }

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
    if (!evidence.allowsHansen(moments, clusters)) {
      return;
    }
    Cholesky variance =
        new Cholesky(MomentVariance.acrossLinks(refit, run), count * refit.links().size());
    evidence.addHansen(regime, variance, momentColumns(refit));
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
