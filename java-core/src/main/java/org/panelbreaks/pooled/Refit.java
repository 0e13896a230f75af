package org.panelbreaks.pooled;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.fused.Chain;
import org.panelbreaks.fused.Moves;
import org.panelbreaks.fused.PeriodLoss;
import org.panelbreaks.fused.Shape;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.UnitSet;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;

/**
 * The fit at given dates, of one group or of several that share slopes or clusters. Groups follow
 * one another in a single chain, and all of a group's own coefficients jump where it starts.
 */
public final class Refit implements Serializable {
  private static final long serialVersionUID = 1;

  private final List<Part> parts;
  private final UnitSet sample;
  private final boolean pooled;
  private final List<Link> links;
  private final int[][] linkOfPeriod;
  private final int[] segments;
  private final Chain chain;

  /** One group's sums and dates. */
  public record Part(CrossProducts sums, Partition dates) implements Serializable {}

  private Refit(List<Part> parts, UnitSet sample, boolean pooled, List<Link> links) {
    this.parts = parts;
    this.sample = sample;
    this.pooled = pooled;
    this.links = links;
    Equations equations = equations();
    linkOfPeriod = new int[parts.size()][equations.periods()];
    segments = new int[links.size()];
    int[] free = new int[links.size()];
    double[][] forms = new double[links.size()][];
    for (int l = 0; l < free.length; l++) {
      Link link = links.get(l);
      Partition dates = parts.get(link.part()).dates();
      if (l > 0 && link.from() == dates.start(dates.regimeOf(link.from()))) {
        free[l] = link.from() == 0 ? equations.regressors().own() : equations.breaking();
      }
      segments[l] = l == 0 ? 0 : segments[l - 1] + (free[l] > 0 ? 1 : 0);
      forms[l] = link.form();
      for (int t = link.from(); t < link.to(); t++) {
        linkOfPeriod[link.part()][t] = l;
      }
    }
    chain = new Chain(shapeOf(equations), free.length).solve(forms, free);
  }

  /**
   * Fits with the first stage pooled within each regime. In differences, the equation at each break
   * is a block of its own.
   *
   * @param sample all the parts' units
   * @param weighting null for least squares, even where there are instruments; for efficient GMM
   *     this is the first step, 2SLS
   */
  public static Refit pooled(List<Part> parts, UnitSet sample, Weighting weighting) {
    List<Link> links = new ArrayList<>();
    for (int g = 0; g < parts.size(); g++) {
      CrossProducts sums = parts.get(g).sums();
      Partition dates = parts.get(g).dates();
      for (int regime = 0; regime < dates.regimes(); regime++) {
        int from = dates.start(regime);
        // A later group opens with its empty first period, so that its jump ties it to no other.
        if ((regime > 0 || g > 0) && sums.equations().effects().differenced()) {
          links.add(Link.of(sums, g, from, ++from, weighting));
        }
        if (from < dates.end(regime)) {
          links.add(Link.of(sums, g, from, dates.end(regime), weighting));
        }
      }
    }
    return new Refit(parts, sample, true, links);
  }

  /** One group's {@link #pooled} fit. */
  public static Refit pooled(CrossProducts sums, Partition dates, Weighting weighting) {
    return pooled(List.of(new Part(sums, dates)), sums.sample(), weighting);
  }

  /** Fits with each period's moments weighted apart. The arguments are as for {@link #pooled}. */
  public static Refit byPeriod(List<Part> parts, UnitSet sample, Weighting weighting) {
    List<Link> links = new ArrayList<>();
    for (int g = 0; g < parts.size(); g++) {
      for (int t = 0; t < parts.get(g).sums().periods(); t++) {
        links.add(Link.of(parts.get(g).sums(), g, t, t + 1, weighting));
      }
    }
    return new Refit(parts, sample, false, links);
  }

  /** One group's {@link #byPeriod} fit. */
  public static Refit byPeriod(CrossProducts sums, Partition dates, Weighting weighting) {
    return byPeriod(List.of(new Part(sums, dates)), sums.sample(), weighting);
  }

  /** A {@link #byPeriod} fit with the same weights and other dates, one partition for each part. */
  public Refit at(List<Partition> dates) {
    List<Part> moved =
        IntStream.range(0, parts.size())
            .mapToObj(g -> new Part(parts.get(g).sums(), dates.get(g)))
            .toList();
    return new Refit(moved, sample, pooled, links);
  }

  /**
   * The next step of efficient GMM, weighted by the inverse of the moments' uncentred variance at
   * this fit. Pooled moments are summed within each cluster first.
   */
  public Refit reweighted(Run run) {
    double[][] variances =
        pooled ? MomentVariance.byCluster(this, run) : MomentVariance.byRow(this, run);
    List<Link> changed = new ArrayList<>();
    for (int l = 0; l < variances.length; l++) {
      changed.add(links.get(l).withVariance(sums(links.get(l).part()), variances[l]));
    }
    return new Refit(parts, sample, pooled, changed);
  }

  /** One group's {@link #byPeriod} loss, per unit, for the search over dates. */
  public PeriodLoss periodLoss() {
    double[][] blocks = new double[links.size()][];
    for (int t = 0; t < blocks.length; t++) {
      blocks[t] = links.get(t).form().clone();
      Lanes.scale(blocks[t], 1.0 / sample.size(), blocks[t].length);
    }
    return new PeriodLoss(chain.shape(), blocks);
  }

  public static Shape shapeOf(Equations equations) {
    return new Shape(equations.breaking(), equations.regressors().size());
  }

  public Equations equations() {
    return parts.get(0).sums().equations();
  }

  public UnitSet sample() {
    return sample;
  }

  public int parts() {
    return parts.size();
  }

  public CrossProducts sums(int part) {
    return parts.get(part).sums();
  }

  public Partition dates(int part) {
    return parts.get(part).dates();
  }

  public Chain chain() {
    return chain;
  }

  /** The minimised loss, per unit. */
  public double loss() {
    return chain.loss() / sample.size();
  }

  /** The point u = (jump, coefficients, -1) of a group's equation in one period. */
  public double[] point(int part, int t) {
    return chain.point(linkOfPeriod[part][t]);
  }

  /** A group's sum of squared residuals in one period. */
  public double squaredResiduals(int part, int t) {
    return sums(part).squaredResiduals(t, point(part, t));
  }

  /** The sum of squared residuals over all equations. */
  public double squaredResiduals() {
    double sum = 0;
    for (int part = 0; part < parts.size(); part++) {
      for (int t = 0; t < linkOfPeriod[part].length; t++) {
        sum += squaredResiduals(part, t);
      }
    }
    return sum;
  }

  /** The place of a regime's coefficient among the {@link Moves}' outputs. */
  int coefficientOutput(int part, int regime, int index) {
    return Moves.coefficient(chain.shape(), segments[linkOf(part, regime)], index);
  }

  /** The place among the outputs of a coefficient's jump into a regime. */
  int jumpOutput(int part, int regime, int index) {
    return Moves.jump(chain.shape(), segments[linkOf(part, regime)], index);
  }

  /** The number of the {@link Moves}' outputs. */
  int outputs() {
    return Moves.coefficient(chain.shape(), segments[segments.length - 1] + 1, 0);
  }

  /** The link that holds a period. */
  int linkAt(int part, int t) {
    return linkOfPeriod[part][t];
  }

  /** The link that starts a regime. */
  int linkOf(int part, int regime) {
    return linkOfPeriod[part][dates(part).start(regime)];
  }

  List<Link> links() {
    return links;
  }
}
