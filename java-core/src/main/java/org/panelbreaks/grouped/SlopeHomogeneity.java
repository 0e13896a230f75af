package org.panelbreaks.grouped;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Tails;
import org.panelbreaks.panel.Note;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.EfficientView;
import org.panelbreaks.views.TileView;
import org.panelbreaks.views.ViewColumns;
import org.panelbreaks.views.ViewLoss;
import org.panelbreaks.views.ViewedTile;

/**
 * Pesaran and Yamagata's (2008) test that units have the same slopes, in the efficient view.
 *
 * <p>B is the share of a unit's loss that k slopes of its own would remove. With r independent
 * normal errors its mean is k / r. That mean is corrected for whatever serial correlation and
 * changing variance the units' residuals still have in common, and the sum of the excesses is
 * divided by the larger of its theoretical and its observed standard deviation.
 */
final class SlopeHomogeneity {
  private static final String NAME = "slope_homogeneity";

  /** Two years of months. What the AR(1) filter leaves beyond that is taken to be nothing. */
  private static final int LAGS = 24;

  /** The efficient view's own count of rounds. */
  private static final int ROUNDS = 3;

  /**
   * Each group costs passes over all the units, and more known groups than this are hardly read.
   */
  private static final int MOST_GROUPS = 25;

  /** The customary level, below which one group gets a remark. */
  private static final double LEVEL = 0.05;

  /** A regressor that keeps less of its sum of squares than this, given the others, is rounding. */
  private static final double DEPENDENT = 1e-10;

  private SlopeHomogeneity() {}

  /**
   * Adds the test of the whole panel, which breaks wherever a group does, and that of each group.
   *
   * @param members of the whole panel
   * @param dates each group's, in the panel's periods
   * @param labels each group's number in the tables, less one
   */
  static void addTo(
      Fit.Builder fit, HeldView held, UnitGroups members, List<Partition> dates, int[] labels) {
    Regressors regressors = held.data().regressors();
    int[] tested = Indices.where(regressors.own(), j -> j != regressors.intercept());
    // A lagged outcome's slope is biased in each unit, which would pass for a difference.
    if (tested.length == 0
        || !held.affords(union(dates))
        || regressors.all().stream().anyMatch(x -> x.term().isLaggedOutcome())) {
      return;
    }
    Tables.Test whole =
        row(Tables.NONE, of(held, held.everyone(), List.of(union(dates)), tested)[0]);
    fit.add(whole);
    if (members.count() > 1 && members.count() <= MOST_GROUPS) {
      double[] statistics = of(held, held.held(members), dates, tested);
      IntStream.range(0, labels.length)
          .mapToObj(g -> row(labels[g] + 1, statistics[g]))
          .sorted(Comparator.comparingInt(Tables.Test::group))
          .forEach(fit::add);
    } else if (members.count() == 1 && whole.pValue() <= LEVEL) {
      fit.note(
          Note.info(
              "All units are in one group, yet their slopes differ, by the test `"
                  + NAME
                  + "`. The estimates are then an average. `cce_breaks` gives each unit slopes of"
                  + " its own."));
    }
  }

  /** A break wherever any of these has one. */
  static Partition union(List<Partition> dates) {
    return Partition.of(
        dates.get(0).periods(),
        dates.stream().flatMapToInt(own -> IntStream.of(own.dates())).distinct().toArray());
  }

  /** Only large values count against the same slopes. */
  private static Tables.Test row(int group, double statistic) {
    double tail = Tails.twoSided(statistic, Double.POSITIVE_INFINITY) / 2;
    return new Tables.Test(
        group, Tables.NONE, NAME, statistic, Double.NaN, statistic > 0 ? tail : 1 - tail);
  }

  /** Each group's statistic. */
  private static double[] of(
      HeldView held, UnitGroups members, List<Partition> dates, int[] tested) {
    ViewLoss loss = held.pooled().columns().loss();
    Kept<double[][]> residuals = null;
    for (int round = 0; round < ROUNDS; round++) {
      residuals =
          GroupLines.fit(held, loss, members, dates, false).ownResiduals(held, loss, members);
      loss = EfficientView.next(held.pooled(), loss, residuals, round == 0);
    }
    Units units =
        new Units(
            held.fit(loss, held.data().none()).columns(),
            residuals,
            members,
            tested,
            held.rounding());
    int cells = members.count() * held.data().periods() * (LAGS + 1);
    double[] excess =
        held.source()
            .sum(
                2 * cells,
                (tile, sums, inner) -> units.of(tile).forEach(unit -> unit.addExcess(sums)),
                held.run());
    for (int cell = 0; cell < cells; cell++) {
      excess[2 * cell] /= Math.max(1, excess[2 * cell + 1]);
    }
    double[] sums =
        held.source()
            .sum(
                4 * members.count(),
                (tile, into, inner) -> units.of(tile).forEach(unit -> unit.addShare(excess, into)),
                held.run());
    double[] statistics = new double[members.count()];
    for (int g = 0; g < statistics.length; g++) {
      double count = sums[4 * g];
      double total = sums[4 * g + 1];
      double variance = Math.max(sums[4 * g + 2] - total * total / count, sums[4 * g + 3]);
      statistics[g] = count < 2 ? Double.NaN : total / Math.sqrt(variance);
    }
    return statistics;
  }

  /** Reads the units that have a residual to test. */
  private record Units(
      ViewColumns columns,
      Kept<double[][]> residuals,
      UnitGroups members,
      int[] tested,
      double rounding)
      implements Serializable {
    List<Filtered> of(Tile tile) {
      ViewedTile on = columns.on(tile);
      TileView view = on.loss();
      double[][] errors = view.transformed(residuals.of(tile));
      List<double[][]> filtered =
          IntStream.of(tested).mapToObj(j -> view.filtered(on.levels()[j])).toList();
      int[] groups = members.of(tile);
      List<Filtered> units = new ArrayList<>();
      for (int lane : Indices.where(groups.length, i -> groups[i] >= 0)) {
        int[] steps = Indices.where(view.steps(), s -> view.own(s)[lane] != 0);
        Function<double[][], double[]> own =
            values -> IntStream.of(steps).mapToDouble(s -> values[s][lane]).toArray();
        List<double[]> slopes = new ArrayList<>();
        for (int k = 0; k < tested.length; k++) {
          double[] whole = own.apply(filtered.get(k));
          double[] x = own.apply(on.transformed()[tested[k]]);
          slopes.forEach(
              earlier -> Lanes.add(x, -Lanes.dot(x, earlier, x.length), earlier, x.length));
          if (normalise(x, DEPENDENT * Lanes.dot(whole, whole, whole.length))) {
            slopes.add(x);
          }
        }
        double[] error = own.apply(errors);
        if (normalise(error, rounding) && view.rank(lane) > slopes.size()) {
          int first = groups[lane] * columns.data().periods();
          units.add(
              new Filtered(
                  groups[lane],
                  Indices.map(steps, s -> first + view.period(s)),
                  error,
                  view.basis().stream().map(own).toList(),
                  slopes,
                  view.rank(lane)));
        }
      }
      return units;
    }

    /** Scales to a length of one, unless the sum of squares is no more than the floor. */
    private static boolean normalise(double[] values, double floor) {
      double squares = Lanes.dot(values, values, values.length);
      Lanes.scale(values, squares > floor ? 1 / Math.sqrt(squares) : 0, values.length);
      return squares > floor;
    }
  }

  /**
   * One unit's residuals, effects and regressors, each of length one, and the last two orthogonal.
   *
   * @param places each value's period, counted on from those of the earlier groups
   */
  private record Filtered(
      int group,
      int[] places,
      double[] error,
      List<double[]> effects,
      List<double[]> slopes,
      int rank) {
    private int cell(int s, int r) {
      return 2 * (places[s] * (LAGS + 1) + places[s] - places[r]);
    }

    private static double product(List<double[]> vectors, int s, int r) {
      double sum = 0;
      for (double[] vector : vectors) {
        sum += vector[s] * vector[r];
      }
      return sum;
    }

    /** Adds what the residuals' products have beyond those of white noise, and counts them. */
    void addExcess(double[] sums) {
      for (int s = 0; s < places.length; s++) {
        for (int r = s; r >= 0 && places[s] - places[r] <= LAGS; r--) {
          double white = (r == s ? 1 : 0) - product(effects, s, r);
          sums[cell(s, r)] += rank * error[s] * error[r] - white;
          sums[cell(s, r) + 1]++;
        }
      }
    }

    /** Adds to the group's count, its sums of B less its mean and of that squared, and variance. */
    void addShare(double[] excess, double[] sums) {
      int k = slopes.size();
      double mean = k;
      for (int s = 0; s < places.length; s++) {
        for (int r = s; r >= 0 && places[s] - places[r] <= LAGS; r--) {
          mean += (r == s ? 1 : 2) * excess[cell(s, r)] * product(slopes, s, r);
        }
      }
      double share = -mean / rank;
      for (double[] x : slopes) {
        double along = Lanes.dot(x, error, x.length);
        share += along * along;
      }
      sums[4 * group] += k > 0 ? 1 : 0;
      sums[4 * group + 1] += share;
      sums[4 * group + 2] += share * share;
      sums[4 * group + 3] += 2.0 * k * (rank - k) / ((double) rank * rank * (rank + 2));
    }
  }
}
