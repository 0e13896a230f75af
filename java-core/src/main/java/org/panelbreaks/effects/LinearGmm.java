package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Cholesky;

/**
 * GMM on moments that are linear in the slopes.
 *
 * <p>Step one is efficient if the errors in levels are white noise, so nothing depends on the
 * data's units. Step two weights by the uncentred covariance of the units' moments at step one.
 */
final class LinearGmm implements SlopeFit {
  private static final double PERFECT_FIT = 1 - 1e-10;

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

  /** Fits the slopes, leaving out each moment that is a linear combination of earlier ones. */
  LinearGmm(Demeaned data, List<Moment> offered) {
    this.data = data;
    Checks.requireMomentCount(data, offered.size(), data.regressors());
    double[] noise = new MomentPasses(data, offered).covarianceUnderWhiteNoise();
    Cholesky all = new Cholesky(noise, offered.size());
    int[] kept = IntStream.range(0, offered.size()).filter(all::keeps).toArray();
    moments = Arrays.stream(kept).mapToObj(offered::get).toList();
    passes = new MomentPasses(data, moments);
    totals = passes.totals();
    double[][] jacobian = Arrays.copyOf(totals, data.regressors());

    Cholesky firstWeight =
        kept.length == offered.size()
            ? all
            : new Cholesky(Vectors.part(noise, offered.size(), kept), kept.length);
    stepOne = new Step(firstWeight, jacobian, totals[data.regressors()]);
    Checks.requireIdentified(data, stepOne, 0);
    first = stepOne.change();

    outerProducts = passes.covariance(first, 0);
    covariance = new Cholesky(outerProducts, moments.size());
    stepTwo = new Step(covariance, jacobian, MomentPasses.at(totals, first));
    Checks.requireIdentified(data, stepTwo, 0);
    second = Vectors.plus(first, 1, stepTwo.change());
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
      double[] total = new double[size * size];
      double observations = 0;
      for (Equation equation : Moment.equations(moments)) {
        ByUnit[] regressors = Arrays.copyOf(equation.columns(), size);
        Vectors.addTo(total, 1, UnitSums.gram(regressors, data.size(), data.run()));
        observations += equation.count() - 1;
      }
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

  /** A source, for one thread, of each unit's share in the two-step estimate's error. */
  UnitSums.Columns unitInfluence() {
    double[][] influence = stepTwo.influence();
    UnitSums.Columns source = passes.unitMoments(second);
    double[][] unitMoments = new double[moments.size()][Chunk.WIDTH];
    return (chunk, into) -> {
      source.fill(chunk, unitMoments);
      for (int k = 0; k < influence.length; k++) {
        Arrays.fill(into[k], 0);
        for (int j = 0; j < unitMoments.length; j++) {
          Vectors.addTo(into[k], influence[k][j], unitMoments[j]);
        }
      }
    };
  }

  /** Prepares tests of further moments. Only their own rows of the covariance are computed. */
  FurtherMoments further(List<Moment> further) {
    List<Moment> all = new ArrayList<>(moments);
    all.addAll(further);
    double[] rows = new MomentPasses(data, all).covariance(first, moments.size());
    double[][] columns = new MomentPasses(data, further).totals();
    columns[data.regressors()] = MomentPasses.at(columns, first);
    return new FurtherMoments(data.size(), covariance, stepTwo, further, rows, columns);
  }
}
