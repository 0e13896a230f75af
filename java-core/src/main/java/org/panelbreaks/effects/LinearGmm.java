package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.panelbreaks.effects.UnitValues.Mix;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.panel.Attempt;

/**
 * GMM on moments that are linear in the slopes.
 *
 * <p>Step one is efficient if the errors in levels are white noise, so nothing depends on the
 * data's units. Step two weights by the uncentred covariance of the units' moments at step one.
 */
final class LinearGmm implements SlopeFit {
  /** A first stage that leaves less than 1e-10 unexplained has only rounding left. */
  private static final double PERFECT_FIT = 1 - 1e-10;

  /** A residual below this share of the outcome's size is some thousand roundings at most. */
  private static final double LEAST_RESIDUAL = 1e-13;

  private final Demeaned data;
  private final List<Moment> moments;
  private final MomentPasses passes;
  private final double[][] totals;
  private final Step stepOne;
  private final double[] first;
  private final double[] outerProducts;
  private final Cholesky covariance;
  private final Step stepTwo;
  private final double[] second;
  private double strength = Double.NaN;

  private LinearGmm(
      Demeaned data, List<Moment> moments, double[][] totals, Step stepOne, double[] spreads) {
    this.data = data;
    this.moments = moments;
    this.totals = totals;
    this.stepOne = stepOne;
    passes = new MomentPasses(data, moments);
    first = stepOne.change();
    outerProducts = passes.covariance(first, 0);
    // Where step one fits a moment's few units exactly, its variance is rounding, and no weight.
    double rounding = LEAST_RESIDUAL * data.schema().outcome().magnitude();
    for (int j = 0; j < spreads.length; j++) {
      if (outerProducts[j * spreads.length + j] < rounding * rounding * spreads[j]) {
        outerProducts[j * spreads.length + j] = 0;
      }
    }
    covariance = new Cholesky(outerProducts, moments.size());
    stepTwo =
        new Step(covariance, Arrays.copyOf(totals, first.length), MomentPasses.at(totals, first));
    second = Vectors.plus(first, 1, stepTwo.change());
  }

  /** Fits the slopes, leaving out each moment that is a linear combination of earlier ones. */
  static Attempt<LinearGmm> of(Demeaned data, List<Moment> offered) {
    return Attempt.unless(
            Checks.momentCount(data, offered.size(), data.regressors()),
            () -> afterStepOne(data, offered))
        .unless(fit -> Checks.openSlope(data, fit.stepTwo, 0));
  }

  private static Attempt<LinearGmm> afterStepOne(Demeaned data, List<Moment> offered) {
    double[] noise = new MomentPasses(data, offered).covarianceUnderWhiteNoise();
    Cholesky all = new Cholesky(noise, offered.size());
    int[] kept = Indices.where(offered.size(), all::keeps);
    List<Moment> moments = Arrays.stream(kept).mapToObj(offered::get).toList();
    double[][] totals = new MomentPasses(data, moments).totals();
    Cholesky weight =
        kept.length == offered.size()
            ? all
            : new Cholesky(Vectors.part(noise, offered.size(), kept), kept.length);
    Step stepOne =
        new Step(weight, Arrays.copyOf(totals, data.regressors()), totals[data.regressors()]);
    double[] spreads = IntStream.of(kept).mapToDouble(j -> noise[j * offered.size() + j]).toArray();
    return Attempt.unless(
        Checks.openSlope(data, stepOne, 0),
        () -> Attempt.of(new LinearGmm(data, moments, totals, stepOne, spreads)));
  }

  @Override
  public SlopeEstimate slopes(int steps) {
    if (steps < 2) {
      return new SlopeEstimate(first, stepOne.sandwich(outerProducts));
    }
    double[] weighted = covariance.solve(MomentPasses.at(totals, second));
    double[][] covarianceSlopes = passes.covarianceSlopes(first, weighted);
    return new SlopeEstimate(second, stepTwo.windmeijer(stepOne, outerProducts, covarianceSlopes));
  }

  @Override
  public ChiSquare hansen() {
    int df = covariance.rank() - data.regressors();
    return new ChiSquare(df == 0 ? 0 : stepTwo.lossAfter(), df);
  }

  @Override
  public int momentCount() {
    return moments.size();
  }

  @Override
  public Demeaned data() {
    return data;
  }

  /** Regresses each equation's regressors on its instruments, and pools the cross-products. */
  @Override
  public double strength() {
    if (Double.isNaN(strength)) {
      int size = data.regressors();
      Cholesky instruments = new Cholesky(passes.stackedInstrumentProducts(), moments.size());
      double[] fitted = new Step(instruments, Arrays.copyOf(totals, size), totals[size]).normal();
      List<Equation> equations = Moment.equations(moments);
      double[] total = data.sums().stacked(equations.stream().map(Equation::regressors), size);
      double observations = equations.stream().mapToDouble(e -> e.count() - 1).sum();
      double share = Bases.leastRatio(fitted, total, size);
      int rank = instruments.rank();
      strength =
          share > PERFECT_FIT
              ? Double.POSITIVE_INFINITY
              : share / (1 - share) * Math.max(0, observations - rank) / rank;
    }
    return strength;
  }

  /** The two-step estimate. */
  double[] estimate() {
    return second;
  }

  /** Each unit's share in the two-step estimate's error. */
  UnitValues[] unitInfluence() {
    return Mix.each(passes.unitMoments(second), stepTwo.influence());
  }

  /**
   * Prepares tests of further moments, if there is room. Only their own rows of the covariance are
   * computed.
   */
  Optional<FurtherMoments> further(List<Moment> further) {
    List<Moment> all = Stream.concat(moments.stream(), further.stream()).toList();
    if (Checks.room(all.size()).isPresent()) {
      return Optional.empty();
    }
    double[] rows = new MomentPasses(data, all).covariance(first, moments.size());
    double[][] columns = new MomentPasses(data, further).totals();
    columns[data.regressors()] = MomentPasses.at(columns, first);
    return Optional.of(
        new FurtherMoments(data.size(), covariance, stepTwo, further, rows, columns));
  }
}
