package org.panelbreaks.pooled;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.panelbreaks.data.ClusterSet;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.inference.FirstStage;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.InstrumentEvidence;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;

/** One group's first-stage strength in each regime, Hansen's J, and serial correlation. */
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

  /** Adds the tests of one group's reported fit. */
  public void add(Refit reported, Run run) {
    CrossProducts sums = reported.sums(0);
    addStrength(sums, reported.dates(0), 1, 0, run);
    addHansen(Refit.pooled(sums, reported.dates(0), Weighting.TWO_STAGE), Tables.NONE, run);
    addSerialCorrelation(reported, Tables.NONE, run);
  }

  /**
   * Adds the tests for sums that cover one regime.
   *
   * @param absorbed how many unit effects were taken from the data beforehand
   */
  public void addForRegime(CrossProducts sums, int regime, int absorbed, Run run) {
    Partition none = Partition.of(sums.periods());
    Refit refit = Refit.pooled(sums, none, Weighting.TWO_STAGE);
    addStrength(sums, none, regime, absorbed, run);
    addHansen(refit, regime, run);
    addSerialCorrelation(refit, regime, run);
  }

  private void addSerialCorrelation(Refit refit, int regime, Run run) {
    if (refit.equations().effects().differenced()) {
      evidence.addSerialCorrelation(
          regime, SerialCorrelation.of(refit, run), refit.equations().schema().instruments());
    }
  }

  private void addStrength(
      CrossProducts sums, Partition dates, int firstRegime, int absorbed, Run run) {
    for (int regime = 0; regime < dates.regimes(); regime++) {
      int from = dates.start(regime);
      int to = dates.end(regime);
      // In differences a regime's first equation belongs to the break, and serves only if alone.
      if (sums.equations().effects().differenced()) {
        from += to - from > 1 || regime == 0 ? 1 : 0;
        to = Math.max(to, from + 1);
      }
      addStrength(sums, from, to, firstRegime + regime, absorbed, run);
    }
    evidence.noteWeakness();
  }

  private void addStrength(
      CrossProducts sums, int from, int to, int regime, int absorbed, Run run) {
    Equations equations = sums.equations();
    int size = equations.regressors().size();
    int x = equations.breaking();
    int width = equations.outcome() + 1;
    double[] products = sums.products(from, to);
    Cholesky total = new Cholesky(sums.square(products, x, x + size), size);
    Cholesky instruments =
        new Cholesky(
            sums.square(products, width, equations.columns()), equations.columns() - width);
    double[][] cross = new double[size][];
    for (int j = 0; j < size; j++) {
      int row = (x + j) * equations.columns();
      cross[j] = Arrays.copyOfRange(products, row + width, row + equations.columns());
    }
    int widest = IntStream.range(from, to).map(sums::count).max().orElse(0);
    int clusters = sums.sample().clusters();
    evidence.addStrength(
        regime,
        new FirstStage(total, instruments, cross),
        sums.degreesOfFreedom(from, to) - absorbed,
        // A regime that most units are missing from has only its own clusters to go by.
        2 * widest < clusters ? widest : clusters,
        (ofRegressors, ofInstruments) -> {
          double[] weights = Arrays.copyOf(ofRegressors, equations.columns() - x);
          for (int z = 0; z < ofInstruments.length; z++) {
            weights[size + 1 + z] = -ofInstruments[z];
          }
          return sums.sample()
              .source()
              .sumBlocks((block, inner) -> spread(sums, from, to, weights, block), run);
        });
  }

  /** The products of each cluster's moments: the instruments times a mix of the columns. */
  private static double[] spread(
      CrossProducts sums, int from, int to, double[] weights, UnitBlock block) {
    Equations equations = sums.equations();
    int count = equations.instruments().size();
    double[] products = new double[count * count];
    TileRows rows = new TileRows(equations);
    double[] series = new double[Tile.WIDTH];
    double[][] byUnit = new double[count][Tile.WIDTH];
    for (ClusterSet set : block.clusterSets()) {
      double[][] byCluster = new double[count][set.lanes()];
      for (Tile tile : set.tiles()) {
        rows.open(tile, sums);
        for (int t = Math.max(from, rows.from()); t < Math.min(to, rows.to()); t++) {
          if (rows.load(t)) {
            rows.combine(weights, equations.breaking(), series);
            for (int z = 0; z < count; z++) {
              double[] instrument = rows.row().columns()[equations.outcome() + 1 + z];
              Lanes.addProduct(byUnit[z], instrument, series, rows.lanes());
            }
          }
        }
        for (int z = 0; z < count; z++) {
          rows.fold(byUnit[z], byCluster[z]);
        }
      }
      Dots.addPairs(products, 0, byCluster, set.lanes());
    }
    return products;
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
