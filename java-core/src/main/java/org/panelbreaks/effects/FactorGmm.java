package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.effects.FactorMoments.Block;
import org.panelbreaks.effects.FactorRemoval.BlockMap;
import org.panelbreaks.effects.FactorSearch.Point;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.Note;

/**
 * Two-step GMM for slopes and common factors together. On equations in levels this is the factor
 * model. On differences, with instruments that individual breaks leave valid, it is the combined
 * model, and the constant effect is a further factor that differencing has removed.
 */
final class FactorGmm implements SlopeFit {
  /** Removing the factors leaves only rounding below this share of the products' variance. */
  private static final double EXACT_FIT = 1e-12;

  private final FactorMoments moments;
  private final Point first;
  private final double[] productCovariance;
  private final double[] momentCovariance;
  private final FactorSearch weighted;
  private final Point second;
  private final Step stepTwo;
  private double[] corrected;

  private FactorGmm(
      FactorMoments moments, Point first, double[] ofProducts, DMatrixRMaj ofMoments) {
    this.moments = moments;
    this.first = first;
    productCovariance = ofProducts;
    momentCovariance = ofMoments.data;
    weighted = new FactorSearch(moments, new Cholesky(momentCovariance, ofMoments.numRows));
    second = weighted.descend(first.removal(), first.slopes());
    stepTwo = weighted.linearise(second);
  }

  /** Fits so many factors in the moments' own equations, keeping the best of the starts. */
  static Attempt<FactorGmm> of(FactorMoments moments, int rank, List<double[]> starts) {
    Demeaned data = moments.data();
    int rows = moments.equations().size();
    if (rank >= rows) {
      return Attempt.refused(
          "`factors` is too large for "
              + Note.count(data.levels().size(), "usable period")
              + " and these moments. Lower it.");
    }
    return Attempt.unless(
        Checks.momentCount(data, moments.remaining(rank), (rows - rank) * rank + data.regressors()),
        () ->
            firstStep(moments, rank, starts)
                .map(first -> secondStep(moments, first))
                .orElse(Attempt.refused("The data do not determine so many `factors`. Lower it.")));
  }

  private static Optional<Point> firstStep(FactorMoments moments, int rank, List<double[]> starts) {
    int rows = moments.equations().size();
    int regressors = moments.data().regressors();
    FactorSearch search = new FactorSearch(moments, null);
    FactorRemoval nothing = FactorRemoval.anchoredAt(moments, new SimpleMatrix(rows, 0));
    List<double[]> all = new ArrayList<>(starts);
    all.add(search.descend(nothing, new double[regressors]).slopes());
    all.add(new double[regressors]);
    List<Point> ends =
        moments
            .data()
            .run()
            .map(
                all.size(),
                s -> {
                  double[] scatter = moments.scatter(all.get(s));
                  SimpleMatrix factors = Bases.leadingEigenvectors(scatter, rows, rank);
                  return search.descend(FactorRemoval.anchoredAt(moments, factors), all.get(s));
                });
    return ends.stream()
        .filter(end -> Double.isFinite(end.loss()))
        .min(Comparator.comparingDouble(Point::loss));
  }

  private static Attempt<FactorGmm> secondStep(FactorMoments moments, Point first) {
    Demeaned data = moments.data();
    int size = moments.ofRegressor(0).length;
    double[] ofProducts = moments.passes().covariance(first.slopes(), 0);
    DMatrixRMaj ofMoments = Vectors.bothSides(first.removal().map()::times, ofProducts, size);
    if (CommonOps_DDRM.trace(ofMoments)
        <= EXACT_FIT * CommonOps_DDRM.trace(DMatrixRMaj.wrap(size, size, ofProducts))) {
      return Attempt.refused(Checks.exactFit(data, "the regressors and the factors"));
    }
    return Attempt.of(new FactorGmm(moments, first, ofProducts, ofMoments))
        .unless(fit -> Checks.openSlope(data, fit.stepTwo, first.removal().parameters()))
        .unless(fit -> Checks.momentCount(data, fit.momentCount(), fit.parameters()));
  }

  /**
   * The Sargan difference for a larger set of products, weighted at this fit's first step; empty if
   * they cannot be fitted, or cover other periods.
   */
  Optional<ChiSquare> against(FactorMoments larger) {
    if (Checks.momentCount(data(), larger.remaining(first.removal().rank()), parameters())
            .isPresent()
        || !larger.equations().equals(moments.equations())) {
      return Optional.empty();
    }
    FactorRemoval removal = FactorRemoval.anchoredAt(larger, first.removal().factors());
    return secondStep(larger, new Point(removal, first.slopes(), 0, true))
        .optional()
        .map(FactorGmm::hansen)
        .map(
            all ->
                new ChiSquare(
                    Math.max(0, all.statistic() - second.loss()), all.df() - hansen().df()));
  }

  private int parameters() {
    return first.removal().parameters() + data().regressors();
  }

  private Step stepOne() {
    return new FactorSearch(moments, null).linearise(first);
  }

  @Override
  public SlopeEstimate slopes(int steps) {
    int[] places = IntStream.range(first.removal().parameters(), parameters()).toArray();
    double[] all = steps < 2 ? stepOne().sandwich(momentCovariance) : corrected();
    return new SlopeEstimate(
        (steps < 2 ? first : second).slopes(), Vectors.part(all, parameters(), places));
  }

  /** Windmeijer's covariance of all parameters. The weights depend on the factors too. */
  private double[] corrected() {
    if (corrected == null) {
      int products = moments.at(first.slopes()).length;
      BlockMap map = first.removal().map();
      double[] w =
          weighted.inverseWeight().solve(weighted.values(second.removal(), second.slopes()));
      double[] productWeights = map.transposedTimes(w, products);
      double[] spread = Vectors.times(productCovariance, productWeights);
      List<double[]> slopes = new ArrayList<>();
      for (BlockMap slope : first.removal().slopes()) {
        double[] turned = Vectors.times(productCovariance, slope.transposedTimes(w, products));
        slopes.add(Vectors.plus(slope.times(spread), 1, map.times(turned)));
      }
      for (double[] slope : moments.passes().covarianceSlopes(first.slopes(), productWeights)) {
        slopes.add(map.times(slope));
      }
      corrected = stepTwo.windmeijer(stepOne(), momentCovariance, slopes.toArray(double[][]::new));
    }
    return corrected;
  }

  @Override
  public ChiSquare hansen() {
    return new ChiSquare(second.loss(), momentCount() - parameters());
  }

  @Override
  public int momentCount() {
    return weighted.inverseWeight().rank();
  }

  @Override
  public Demeaned data() {
    return moments.data();
  }

  /** What step one knows of the slopes, over what irrelevant instruments would give by chance. */
  @Override
  public double strength() {
    int size = data().regressors();
    int[] places = IntStream.range(first.removal().parameters(), parameters()).toArray();
    double[] information =
        new Cholesky(Vectors.part(stepOne().bread(), parameters(), places), size).inverse();
    BlockMap map = first.removal().map();
    List<UnitValues[]> removed = new ArrayList<>();
    for (int b = 0; b < map.blocks().size(); b++) {
      Block block = map.blocks().get(b);
      double scale = Math.sqrt(block.instruments() / (data().size() - 1.0));
      for (double[] weights : map.matrices().get(b).scale(scale).toArray2()) {
        removed.add(moments.combination(block, weights));
      }
    }
    return Bases.leastRatio(information, data().sums().stacked(removed.stream(), size), size);
  }

  boolean settled() {
    return first.settled() && second.settled();
  }

  boolean inDifferences() {
    return moments.equations().get(0).differenced();
  }

  /** The number of factors, a constant effect included. */
  int factorCount() {
    return first.removal().rank() + (inDifferences() ? 1 : 0);
  }

  /** The periods that the factors cover, in order. */
  int[] periods() {
    IntStream own = moments.equations().stream().mapToInt(Equation::period);
    int start = moments.equations().get(0).period();
    return (inDifferences() ? IntStream.concat(IntStream.of(start - 1), own) : own).toArray();
  }

  /** The factors in levels, one row for each of the {@link #periods}, in no special basis. */
  SimpleMatrix factors() {
    SimpleMatrix fitted = second.removal().factors();
    if (!inDifferences()) {
      return fitted;
    }
    SimpleMatrix levels = new SimpleMatrix(fitted.getNumRows() + 1, factorCount());
    for (int t = 0; t < levels.getNumRows(); t++) {
      levels.set(t, 0, 1);
      for (int f = 1; t > 0 && f < factorCount(); f++) {
        levels.set(t, f, levels.get(t - 1, f) + fitted.get(t - 1, f - 1));
      }
    }
    return levels;
  }

  /** The periods at which Wald tests, at 1% over all dates, find that the factors change. */
  List<Tables.Break> breaks() {
    int[] periods = periods();
    List<Tables.Break> breaks = new ArrayList<>();
    for (int t = 1; t < periods.length && first.removal().rank() > 0; t++) {
      SimpleMatrix contrast = new SimpleMatrix(1, moments.equations().size());
      contrast.set(t - 1, -1);
      if (!inDifferences()) {
        contrast.set(t, 1);
      }
      ChiSquare test = wald(contrast);
      if (test.rejects(ChiSquare.STRICT / (periods.length - 1))) {
        breaks.add(test.asBreak(periods[t], periods.length - 1));
      }
    }
    return breaks;
  }

  /** Tests that this combination of the factors' rows is zero. */
  private ChiSquare wald(SimpleMatrix contrast) {
    FactorRemoval removal = second.removal();
    int rank = removal.rank();
    int[] entries = IntStream.range(0, removal.parameters()).toArray();
    SimpleMatrix covariance =
        new SimpleMatrix(
            entries.length, entries.length, true, Vectors.part(corrected(), parameters(), entries));
    SimpleMatrix slope = contrast.mult(removal.complement()).kron(SimpleMatrix.identity(rank));
    double[] variance = slope.mult(covariance).mult(slope.transpose()).getDDRM().data;
    double[] value = contrast.mult(removal.factors()).getDDRM().data;
    return new ChiSquare(new Cholesky(variance, rank).inverseForm(value), rank);
  }
}
