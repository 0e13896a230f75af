package org.panelbreaks.bai;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.panelbreaks.data.Kept;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.search.DateLoss;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.RegimeCost;
import org.panelbreaks.views.Roles;
import org.panelbreaks.views.TwoStage;

/** The sum of squares at any dates, of the data or of one draw, from sums alone. For one thread. */
final class SquaresLoss implements DateLoss {
  /** Losses this close, as a share, are tied, whatever the data's units do to their rounding. */
  private static final double TIE = 1e-11;

  private final DateSpace space;
  private final StretchSums sums;
  private final double[] squares;
  private final IntToDoubleFunction entries;
  private final int breaking;
  private final int regressors;
  private final Map<Partition, Solved> solved = new HashMap<>();
  private final Map<Partition, double[]> additions = new HashMap<>();

  /**
   * The regression at some dates.
   *
   * @param residual the weights by column that make it
   */
  record Solved(Roles roles, TwoStage stage, double[] residual, double ssr) {}

  /** Takes a sign for each of the outcome's bundles. */
  SquaresLoss(DateSpace space, StretchSums.OfOutcome outcome, double[] signs) {
    this.space = space;
    sums = space.sums();
    squares = outcome.squares();
    breaking = space.roles().breaking();
    regressors = space.roles().regressors();
    // Most searches read few of the entries.
    double[] flipped = DateLoss.blank(outcome.scores().length);
    entries =
        e -> {
          if (Double.isNaN(flipped[e])) {
            flipped[e] = Lanes.dot(outcome.scores()[e], signs, signs.length);
          }
          return flipped[e];
        };
  }

  /** That of an outcome as it is. */
  static SquaresLoss of(DateSpace space, Kept<double[][]> outcome) {
    return new SquaresLoss(space, space.sums().of(outcome, null), new double[] {1});
  }

  DateSpace space() {
    return space;
  }

  double score(int from, int to, int f) {
    return sums.score(entries, from, to, f);
  }

  @Override
  public int periods() {
    return space.periods();
  }

  @Override
  public double resolution() {
    return TIE * sums.square(squares, 0, periods());
  }

  @Override
  public double of(Partition dates) {
    return at(dates).stage().identifiesFrom(0) ? at(dates).ssr() : Double.NaN;
  }

  Solved at(Partition dates) {
    return solved.computeIfAbsent(dates, this::solve);
  }

  private Solved solve(Partition dates) {
    Roles roles = space.roles().withBreaks(dates.breaks());
    int size = roles.size();
    int[] columns = roles.explanatory();
    double[] products = new double[size * size];
    double[] moments = new double[size];
    for (int a = 0; a < columns.length; a++) {
      for (int b = 0; b <= a; b++) {
        double product = sums.product(dates, regime(a), field(a), regime(b), field(b));
        products[columns[a] * size + columns[b]] = product;
        products[columns[b] * size + columns[a]] = product;
      }
      for (int r = regime(a); r < dates.regimes(); r++) {
        moments[columns[a]] += score(dates.start(r), dates.end(r), field(a));
      }
    }
    TwoStage stage = new TwoStage(products, roles, space.floorsOf(roles));
    double[] residual = stage.solve(moments);
    double ssr = -Lanes.dot(residual, moments, size);
    for (int r = 0; r < dates.regimes(); r++) {
      ssr += sums.square(squares, dates.start(r), dates.end(r));
    }
    Lanes.scale(residual, -1, size);
    residual[roles.outcome()] = 1;
    return new Solved(roles, stage, residual, ssr);
  }

  /** The regime from which one of the slopes and jumps holds. */
  private int regime(int slope) {
    return slope < regressors ? 0 : 1 + (slope - regressors) / breaking;
  }

  private int field(int slope) {
    return slope < regressors ? slope : (slope - regressors) % breaking;
  }

  @Override
  public double[] additions(Partition held, int minLength) {
    return additions.computeIfAbsent(
        held,
        key -> {
          IntToDoubleFunction with =
              sums instanceof TailSums tails ? stepsFrom(held, tails) : date -> of(held.with(date));
          double[] losses = DateLoss.blank(periods());
          for (int date = minLength; date <= periods() - minLength; date++) {
            if (space.trimming().allows(date) && held.hasRoomFor(date, minLength)) {
              losses[date] = with.applyAsDouble(date);
            }
          }
          return losses;
        });
  }

  /** A further break only adds tails to the held columns, whose factor serves every date. */
  private IntToDoubleFunction stepsFrom(Partition held, TailSums tails) {
    int size = regressors + held.breaks() * breaking;
    int[] starts = new int[size];
    int[] fields = new int[size];
    Arrays.setAll(starts, a -> held.start(regime(a)));
    Arrays.setAll(fields, this::field);
    double[] products = new double[size * size];
    double[] whitened = new double[size];
    for (int a = 0; a < size; a++) {
      whitened[a] = score(starts[a], periods(), fields[a]);
      for (int b = 0; b <= a; b++) {
        products[a * size + b] = tails.ofTails(starts[a], fields[a], starts[b], fields[b]);
      }
    }
    Cholesky root =
        Cholesky.above(
            products, size, Arrays.stream(fields).mapToDouble(f -> space.floors()[f]).toArray());
    root.forward(whitened);
    double before =
        root.rank() < size ? Double.NaN : squares[0] - Lanes.dot(whitened, whitened, size);
    double[][] crosses = new double[breaking][size];
    double[] curvature = new double[breaking * breaking];
    double[] scores = new double[breaking];
    return date -> {
      for (int f = 0; f < breaking; f++) {
        for (int a = 0; a < size; a++) {
          crosses[f][a] = tails.ofTails(starts[a], fields[a], date, f);
        }
        root.forward(crosses[f]);
        scores[f] = score(date, periods(), f) - Lanes.dot(crosses[f], whitened, size);
        for (int g = 0; g <= f; g++) {
          curvature[f * breaking + g] =
              tails.ofTails(date, f, date, g) - Lanes.dot(crosses[f], crosses[g], size);
        }
      }
      return before - fall(curvature, scores, space.floors(), false);
    };
  }

  @Override
  public RegimeCost byRegime() {
    return sums.ties() || breaking < regressors
        ? null
        : holding(at(Partition.of(periods())), Partition.of(periods()));
  }

  /** The cost of a regime, with all that does not break held as it is in this fit. */
  RegimeCost holding(Solved fit, Partition dates) {
    double[] weights = fit.stage().slopes(fit.residual());
    double[] slopes = Arrays.stream(weights, 0, regressors).map(weight -> -weight).toArray();
    double[][] pulls = new double[periods() + 1][breaking];
    for (int t = 0; sums instanceof TailSums tails && tails.ties() && t < periods(); t++) {
      for (int a = 0; a < weights.length; a++) {
        int start = dates.start(regime(a));
        for (int f = 0; f < breaking; f++) {
          pulls[t][f] +=
              weights[a]
                  * (tails.ofTails(start, field(a), t, f)
                      - tails.own(Math.max(start, t), periods(), f, field(a)));
        }
      }
    }
    return cost(breaking, slopes, pulls, space.floors(), false);
  }

  /**
   * The cost of a regime in which the first regressors are free.
   *
   * @param slopes by regressor, those of the others
   * @param pulls by date, what the effects' being held adds to each free tail's score
   * @param drops whether a dependent regressor is left out, or makes the cost NaN
   */
  RegimeCost cost(int free, double[] slopes, double[][] pulls, double[] floors, boolean drops) {
    double[] curvature = new double[free * free];
    double[] scores = new double[free];
    return to ->
        from -> {
          if (from > 0 && !space.trimming().allows(from)) {
            return Double.NaN;
          }
          double square = sums.square(squares, from, to);
          for (int f = 0; f < regressors; f++) {
            double whole = score(from, to, f);
            double left = whole;
            for (int g = free; g < regressors; g++) {
              left -= sums.own(from, to, f, g) * slopes[g];
            }
            if (f >= free) {
              square -= slopes[f] * (whole + left);
              continue;
            }
            scores[f] = left + pulls[from][f] - pulls[to][f];
            for (int g = 0; g <= f; g++) {
              curvature[f * free + g] = sums.own(from, to, f, g);
            }
          }
          return square - fall(curvature, scores, floors, drops);
        };
  }

  /**
   * s'A^-1 s from A's lower triangle, in place: it runs millions of times, and must not allocate.
   */
  private static double fall(double[] curvature, double[] scores, double[] floors, boolean drops) {
    int size = scores.length;
    double fall = 0;
    for (int j = 0; j < size; j++) {
      double pivot = curvature[j * size + j];
      if (!(pivot > floors[j])) {
        fall += drops ? 0 : Double.NaN;
        continue;
      }
      double inverse = 1 / pivot;
      fall += scores[j] * scores[j] * inverse;
      for (int i = j + 1; i < size; i++) {
        double ratio = curvature[i * size + j] * inverse;
        scores[i] -= ratio * scores[j];
        for (int k = j + 1; k <= i; k++) {
          curvature[i * size + k] -= ratio * curvature[k * size + j];
        }
      }
    }
    return fall;
  }
}
