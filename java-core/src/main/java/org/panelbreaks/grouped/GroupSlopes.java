package org.panelbreaks.grouped;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.panelbreaks.clustering.GroupFits;
import org.panelbreaks.fused.Chain;
import org.panelbreaks.fused.Shape;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.search.Partition;

/**
 * Each group's least-squares coefficients at its dates, from the groups' sums. The groups follow
 * one another in a chain, with a link for each regime's first period and one for the rest of it.
 */
final class GroupSlopes implements GroupFits {
  /**
   * Lets a period with too few rows borrow its neighbours' slopes, and is too small to bend any.
   */
  private static final double RIDGE = 1e-9;

  /** Under this share of one unit's weight, a period holds only the rounding of past moves. */
  private static final double EMPTY = 1e-9;

  /** Units' worth of the whole panel that steady one unit's regression: a small round figure. */
  private static final double PRIOR_UNITS = 0.2;

  /** A seed's block has this many periods for each slope, so that one unit can fit it. */
  private static final int PERIODS_PER_COEFFICIENT = 3;

  /** A seed only has to lean the right way, and the papers' groups have at most three regimes. */
  private static final int MOST_BLOCKS = 4;

  private final SquaredResiduals loss;
  private final boolean breaks;
  private final Shape shape;
  private final int units;
  private final int periods;
  private final int entries;
  private final int size;
  private final int first;
  private final boolean centred;
  private final double[] ridge;
  private final double[][] sums;
  private final boolean[] stale;

  /** By group, the period at which each of its links starts, and then the end. */
  private final int[][] bounds;

  private final int[] firstLink;
  private double[][] forms;
  private int[] free;
  private Chain chain;

  /** Starts with a break in every period, or with none. */
  GroupSlopes(SquaredResiduals loss, int groups, boolean breaks) {
    this.loss = loss;
    this.breaks = breaks;
    Equations equations = loss.equations().equations();
    shape = Refit.shapeOf(equations);
    units = loss.units();
    periods = loss.equations().periods();
    entries = loss.equations().entries();
    size = loss.equations().root();
    first = equations.firstColumn();
    centred = equations.effects().centred();
    ridge = new double[shape.breaking()];
    int slopes = shape.breaking() - first;
    Arrays.setAll(ridge, j -> RIDGE * loss.products(slopes + j, slopes + j) / loss.count());
    sums = new double[groups][];
    stale = new boolean[groups];
    bounds = new int[groups][];
    firstLink = new int[groups + 1];
    setDates(Collections.nCopies(groups, Partition.every(periods, breaks ? 1 : periods)));
  }

  void setDates(List<Partition> dates) {
    for (int g = 0; g < bounds.length; g++) {
      Partition own = dates.get(g);
      bounds[g] =
          Indices.where(periods + 1, t -> t == periods || t - own.start(own.regimeOf(t)) <= 1);
      firstLink[g + 1] = firstLink[g] + bounds[g].length - 1;
    }
    free = new int[firstLink[bounds.length]];
    for (int g = 0; g < bounds.length; g++) {
      free[firstLink[g]] = g == 0 ? 0 : loss.equations().equations().regressors().own();
      for (int date : dates.get(g).dates()) {
        free[firstLink[g] + Arrays.binarySearch(bounds[g], date)] = shape.breaking();
      }
    }
    forms = new double[free.length][shape.width() * shape.width()];
    chain = new Chain(shape, free.length);
    Arrays.fill(stale, true);
  }

  @Override
  public void update(int group, double[] changed) {
    sums[group] = changed;
    stale[group] = true;
  }

  @Override
  public double loss() {
    for (int g = 0; g < sums.length; g++) {
      for (int k = 0; stale[g] && k + 1 < bounds[g].length; k++) {
        fill(forms[firstLink[g] + k], sums[g], bounds[g][k], bounds[g][k + 1]);
      }
      stale[g] = false;
    }
    return chain.solve(forms, free).loss();
  }

  /** The products over some periods, less the group's effect in each. */
  private void fill(double[] form, double[] own, int from, int to) {
    int width = shape.width();
    Arrays.fill(form, 0);
    for (int t = from; t < to; t++) {
      int entry = t * entries;
      int roots = entry + EquationRun.entry(size, 0);
      double inverse = inverseWeight(own, t);
      for (int a = 0; a < size; a++) {
        double mean = centred ? own[roots + a] * inverse : 0;
        int row = (first + a) * width + first;
        for (int b = 0; b <= a; b++) {
          form[row + b] += own[entry++] - (centred ? mean * own[roots + b] : 0);
        }
      }
    }
    for (int a = first; a < width; a++) {
      for (int b = first; b < a; b++) {
        form[b * width + a] = form[a * width + b];
      }
    }
    for (int j = 0; from > 0 && j < ridge.length; j++) {
      form[j * (width + 1)] += ridge[j];
    }
  }

  private double inverseWeight(double[] own, int t) {
    int last = (t + 1) * entries - 1;
    return centred && own[last] * units > EMPTY * loss.total()[last] ? 1 / own[last] : 0;
  }

  @Override
  public double[][] coefficients() {
    loss();
    double[][] all = new double[sums.length][periods * loss.equations().columns()];
    double[] point = new double[shape.width()];
    for (int g = 0; g < all.length; g++) {
      for (int k = 0; k + 1 < bounds[g].length; k++) {
        shape.point(chain.jump(firstLink[g] + k), chain.coefficients(firstLink[g] + k), point);
        for (int t = bounds[g][k]; t < bounds[g][k + 1]; t++) {
          set(all[g], t, point, sums[g]);
        }
      }
    }
    return all;
  }

  /** The coefficients of other fits, whose parts are the groups in order. */
  double[][] coefficientsOf(List<Refit> fits) {
    double[][] all = new double[sums.length][periods * loss.equations().columns()];
    int group = 0;
    for (Refit fit : fits) {
      for (int part = 0; part < fit.parts(); part++, group++) {
        for (int t = 0; t < periods; t++) {
          set(all[group], t, fit.point(part, t), sums[group]);
        }
      }
    }
    return all;
  }

  /** Sets one period's coefficients u = (jump, slopes, -1), and its effect to the mean residual. */
  private void set(double[] target, int t, double[] point, double[] own) {
    int at = t * (centred ? size + 1 : size);
    int roots = t * entries + EquationRun.entry(size, 0);
    double sum = 0;
    for (int c = 0; c < size; c++) {
      target[at + c] = point[first + c];
      sum += centred ? point[first + c] * own[roots + c] : 0;
    }
    if (centred) {
      target[at + size] = -sum * inverseWeight(own, t);
    }
  }

  /** Where slopes may break, the unit's regression has blocks of a random length. */
  @Override
  public double[] around(double[] unit, Rng rng) {
    double[] steadied = unit.clone();
    Lanes.add(steadied, PRIOR_UNITS / units, loss.total(), steadied.length);
    GroupSlopes single = new GroupSlopes(loss, 1, false);
    if (breaks) {
      int room = periods / (PERIODS_PER_COEFFICIENT * Math.max(1, shape.breaking()));
      int blocks = 1 + rng.below(Math.min(Math.max(room, 1), MOST_BLOCKS));
      single.setDates(List.of(Partition.every(periods, (periods + blocks - 1) / blocks)));
    }
    single.update(0, steadied);
    return single.coefficients()[0];
  }

  /** The number of coefficients, period effects included. */
  int parameters() {
    int count = slopeCount();
    for (double[] own : sums) {
      count += Indices.count(periods, t -> inverseWeight(own, t) > 0);
    }
    return count;
  }

  private int slopeCount() {
    return shape.size() + Arrays.stream(free).sum();
  }

  /** The mean number of a group's own coefficients that one period must determine. */
  @Override
  public double leverage() {
    return slopeCount() / (double) (sums.length * periods) + (centred ? 1 : 0);
  }
}
