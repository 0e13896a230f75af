package org.panelbreaks.pooled;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.panelbreaks.inference.EffectiveClusters;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.inference.Wald;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.pooled.ClusterShares.Target;
import org.panelbreaks.search.Partition;

/**
 * The covariance of a fit's coefficients and of each break's jump, with their degrees of freedom.
 *
 * <p>Few clusters leave the jackknife blind. So unless the user chose a covariance, a narrow panel
 * gets Driscoll-Kraay wherever the regimes are long enough for it.
 */
public final class Uncertainty {
  /** With fewer clusters than this, a panel is narrow. */
  public static final int FEW_CLUSTERS = 15;

  /** The shortest regime for which Driscoll-Kraay is trusted. */
  public static final int LONG_REGIME = 20;

  /** A round figure: so many have 820 products, which is little beside a pass. */
  private static final int CHEAP_COEFFICIENTS = 40;

  private final Refit refit;
  private final Vcov kind;
  private final boolean adaptive;
  private final Run run;
  private final List<Coefficient> coefficients = new ArrayList<>();
  private final int[] firstJump;
  private final double[][] jumps;
  private double[] covariance;
  private Map<Target, Double> effective;

  /**
   * One of the fit's coefficients, in the order of the estimates table.
   *
   * @param part its group's place in the fit, or -1 if it is shared
   * @param regime from 0, or -1 if it cannot break
   * @param index its regressor's place in the solver's order
   */
  public record Coefficient(int part, int regime, int index) {}

  /** A null kind means the jackknife, or Driscoll-Kraay where the panel is narrow and long. */
  public Uncertainty(Refit refit, Vcov kind, Run run) {
    this.refit = refit;
    this.kind = kind == null ? Vcov.JACKKNIFE : kind;
    this.run = run;
    adaptive = kind == null;
    listCoefficients();
    List<int[]> blocks = new ArrayList<>();
    List<boolean[]> overTime = new ArrayList<>();
    firstJump = new int[refit.parts()];
    for (int part = 0; part < refit.parts(); part++) {
      firstJump[part] = blocks.size();
      for (int b = 0; b < refit.dates(part).breaks(); b++) {
        int first = refit.jumpOutput(part, b + 1, 0);
        blocks.add(IntStream.range(first, first + refit.equations().breaking()).toArray());
        boolean[] flags = new boolean[refit.equations().breaking()];
        Arrays.fill(flags, switches(part, shorterRegime(part, b)));
        overTime.add(flags);
      }
    }
    // A small covariance costs little beside the pass over the data, so it comes along.
    boolean whole = coefficients.size() <= CHEAP_COEFFICIENTS && !blocks.isEmpty();
    if (whole) {
      blocks.add(outputs());
      overTime.add(switched());
    }
    jumps = compute(blocks, overTime);
    covariance = whole ? jumps[jumps.length - 1] : null;
  }

  private void listCoefficients() {
    Regressors regressors = refit.equations().regressors();
    for (int part = 0; part < refit.parts(); part++) {
      for (int regime = 0; regime < refit.dates(part).regimes(); regime++) {
        list(part, regime, 0, regressors.breaking());
      }
      list(part, -1, regressors.breaking(), regressors.own());
    }
    list(-1, -1, regressors.own(), regressors.size());
  }

  private void list(int part, int regime, int from, int to) {
    for (int index : refit.equations().regressors().written()) {
      if (index >= from && index < to) {
        coefficients.add(new Coefficient(part, regime, index));
      }
    }
  }

  private double[][] compute(List<int[]> blocks, List<boolean[]> overTime) {
    if (blocks.isEmpty()) {
      return new double[0][];
    }
    Sandwich sandwich = new Sandwich(refit, blocks, run);
    double[][] result = sandwich.of(kind);
    double[][] other = null;
    for (int b = 0; b < result.length; b++) {
      boolean[] flags = overTime.get(b);
      for (int e = 0; e < result[b].length; e++) {
        boolean row = flags[e / flags.length];
        boolean column = flags[e % flags.length];
        if (row || column) {
          other = other == null ? sandwich.overPeriodsAndBreaks() : other;
          result[b][e] = row && column ? other[b][e] : 0;
        }
      }
    }
    return result;
  }

  int[] outputs() {
    return coefficients.stream()
        .mapToInt(
            c -> refit.coefficientOutput(Math.max(c.part(), 0), Math.max(c.regime(), 0), c.index()))
        .toArray();
  }

  private boolean[] switched() {
    boolean[] flags = new boolean[coefficients.size()];
    for (int c = 0; c < flags.length; c++) {
      flags[c] = switches(coefficients.get(c).part(), span(coefficients.get(c)));
    }
    return flags;
  }

  /** Whether the default gives way to Driscoll-Kraay, for a span of this many periods. */
  private boolean switches(int part, int periods) {
    return adaptive && clusters(part) < FEW_CLUSTERS && periods >= LONG_REGIME;
  }

  /** Whether any standard error is Driscoll-Kraay by default. */
  public boolean hasSwitched() {
    return coefficients.stream().anyMatch(c -> switches(c.part(), span(c)));
  }

  private int span(Coefficient coefficient) {
    if (coefficient.regime() < 0) {
      return refit.equations().periods();
    }
    return length(coefficient.part(), coefficient.regime());
  }

  /** The periods of a regime in which the group has rows. */
  private int length(int part, int regime) {
    Partition dates = refit.dates(part);
    int opening = regime == 0 && refit.equations().effects().differenced() ? 1 : 0;
    return opening + refit.sums(part).periodsWithData(dates.start(regime), dates.end(regime));
  }

  private int shorterRegime(int part, int index) {
    return Math.min(length(part, index), length(part, index + 1));
  }

  private int clusters(int part) {
    return (part < 0 ? refit.sample() : refit.sums(part).sample()).clusters();
  }

  public Refit refit() {
    return refit;
  }

  public List<Coefficient> coefficients() {
    return coefficients;
  }

  /** A coefficient's value, for the equations' columns as they were recentred. */
  public double value(Coefficient coefficient) {
    return refit.chain().coefficients(target(coefficient).link())[coefficient.index()];
  }

  /** The row-major covariance of the {@link #coefficients}. */
  public double[] covariance() {
    if (covariance == null) {
      covariance = compute(List.<int[]>of(outputs()), List.<boolean[]>of(switched()))[0];
    }
    return covariance;
  }

  /** The jump at one of a group's breaks. */
  public double[] jump(int part, int index) {
    return refit.chain().jump(refit.linkOf(part, index + 1));
  }

  public double[] jumpCovariance(int part, int index) {
    return jumps[firstJump[part] + index];
  }

  /** The test of no jump, in which every cluster counts alike. */
  public Wald test(int part, int index) {
    return Wald.of(jump(part, index), jumpCovariance(part, index), jumpDf(part, index));
  }

  /** The same with the degrees of freedom of its intervals, but at least one for each jump. */
  public Wald effectiveTest(int part, int index) {
    Wald test = test(part, index);
    double df =
        tested(part, index).mapToDouble(j -> jumpDf(part, index, j)).min().orElse(test.df());
    return new Wald(test.statistic(), test.rank(), Math.min(test.df(), Math.max(df, test.rank())));
  }

  /** Whether a break's test is by cluster, and a few of them carry one of its jumps. */
  public boolean restsOnFew(int part, int index) {
    return isByCluster(part, shorterRegime(part, index))
        && tested(part, index)
            .anyMatch(
                j -> EffectiveClusters.areFew(effectiveOfJump(part, index, j), clusters(part)));
  }

  /** The jumps that have a variance. An intercept's clusters hang on the others' origins. */
  private IntStream tested(int part, int index) {
    int count = refit.equations().breaking();
    return IntStream.range(0, count)
        .filter(j -> count == 1 || j != refit.equations().regressors().intercept())
        .filter(j -> !Double.isNaN(jumpCovariance(part, index)[j * (count + 1)]));
  }

  private boolean isByCluster(int part, int periods) {
    return (kind == Vcov.JACKKNIFE || kind == Vcov.CLUSTER) && !switches(part, periods);
  }

  /** The least effective number behind a group's errors by cluster, if few; otherwise NaN. */
  public double fewClusters(int part) {
    DoubleStream ofSlopes =
        coefficients.stream()
            .filter(c -> Math.max(c.part(), 0) == part && isByCluster(c.part(), span(c)))
            .mapToDouble(this::effective);
    DoubleStream ofJumps =
        IntStream.range(0, refit.dates(part).breaks())
            .filter(b -> isByCluster(part, shorterRegime(part, b)))
            .boxed()
            .flatMapToDouble(b -> tested(part, b).mapToDouble(j -> effectiveOfJump(part, b, j)));
    return DoubleStream.concat(ofSlopes, ofJumps)
        .filter(count -> EffectiveClusters.areFew(count, clusters(part)))
        .min()
        .orElse(Double.NaN);
  }

  /** A coefficient's number of {@link EffectiveClusters}. The first call takes a pass. */
  public double effective(Coefficient coefficient) {
    return effective().get(target(coefficient));
  }

  /** The same for one regressor's jump at a break. */
  public double effectiveOfJump(int part, int index, int regressor) {
    return effective().get(new Target(refit.linkOf(part, index + 1), regressor, true));
  }

  private Target target(Coefficient coefficient) {
    int link = refit.linkOf(Math.max(coefficient.part(), 0), Math.max(coefficient.regime(), 0));
    return new Target(link, coefficient.index(), false);
  }

  private Map<Target, Double> effective() {
    if (effective == null) {
      List<Target> targets = new ArrayList<>();
      for (Coefficient coefficient : coefficients) {
        Target own = target(coefficient);
        targets.add(own);
        if (coefficient.regime() > 0) {
          targets.add(new Target(own.link(), own.index(), true));
        }
      }
      double[] counts = ClusterShares.effective(refit, targets, run);
      effective = new HashMap<>();
      IntStream.range(0, counts.length).forEach(k -> effective.put(targets.get(k), counts[k]));
    }
    return effective;
  }

  /** Plain clustered errors keep the textbook's degrees of freedom, as other software has them. */
  public double df(Coefficient coefficient) {
    int part = coefficient.part();
    if (switches(part, span(coefficient))) {
      return bartlettDf(span(coefficient));
    }
    CrossProducts sums = refit.sums(Math.max(part, 0));
    return switch (kind) {
      case JACKKNIFE -> EffectiveClusters.df(effective(coefficient), clusters(part));
      case CLUSTER -> clusters(part) - 1;
      case HETERO -> residualDf();
      case DRISCOLL_KRAAY -> sums.periodsWithData(0, sums.periods()) - 1;
    };
  }

  /** The degrees of freedom of one regressor's jump at a break. */
  public double jumpDf(int part, int index, int regressor) {
    double df = jumpDf(part, index);
    return kind == Vcov.JACKKNIFE && isByCluster(part, shorterRegime(part, index))
        ? Math.min(
            df, EffectiveClusters.df(effectiveOfJump(part, index, regressor), clusters(part)))
        : df;
  }

  private double jumpDf(int part, int index) {
    int shorter = shorterRegime(part, index);
    if (kind == Vcov.DRISCOLL_KRAAY || switches(part, shorter)) {
      return bartlettDf(shorter);
    }
    if (kind == Vcov.HETERO) {
      Partition dates = refit.dates(part);
      // A regime with a handful of rows cannot estimate its own variance.
      long rows = Math.min(rowsOf(part, dates, index), rowsOf(part, dates, index + 1));
      return Math.min(residualDf(), rows - refit.equations().breaking());
    }
    // A regime that most units are missing from has only its own clusters to go by.
    int widest = Math.min(widest(part, index), widest(part, index + 1));
    return (2 * widest < clusters(part) ? widest : clusters(part)) - 1;
  }

  private long rowsOf(int part, Partition dates, int regime) {
    return refit.sums(part).degreesOfFreedom(dates.start(regime), reach(dates, regime));
  }

  /** The most units in any equation that involves a regime's coefficients. */
  private int widest(int part, int regime) {
    Partition dates = refit.dates(part);
    return IntStream.range(dates.start(regime), reach(dates, regime))
        .map(refit.sums(part)::count)
        .max()
        .orElse(0);
  }

  private int reach(Partition dates, int regime) {
    int extra = refit.equations().effects().differenced() ? 1 : 0;
    return Math.min(dates.periods(), dates.end(regime) + extra);
  }

  private double bartlettDf(int periods) {
    return Vcov.bartlettDf(periods, Sandwich.lags(refit));
  }

  private double residualDf() {
    int periods = refit.equations().periods();
    return IntStream.range(0, refit.parts())
            .mapToLong(part -> refit.sums(part).degreesOfFreedom(0, periods))
            .sum()
        - refit.chain().rank();
  }
}
