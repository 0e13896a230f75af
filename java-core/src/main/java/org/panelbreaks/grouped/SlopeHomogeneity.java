package org.panelbreaks.grouped;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Tails;
import org.panelbreaks.panel.Note;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.EfficientView;
import org.panelbreaks.views.ViewColumns;
import org.panelbreaks.views.ViewLoss;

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

  /** The efficient view's own count of rounds. */
  private static final int ROUNDS = 3;

  /**
   * Each group costs passes over all the units, and more known groups than this are hardly read.
   */
  private static final int MOST_GROUPS = 25;

  /** The customary level, below which one group gets a remark. */
  private static final double LEVEL = 0.05;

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
    int cells = members.count() * held.data().periods() * (ResidualShares.LAGS + 1);
    double[] excess =
        held.source()
            .sum(2 * cells, (tile, sums, inner) -> units.of(tile).addExcess(sums), held.run());
    for (int cell = 0; cell < cells; cell++) {
      excess[2 * cell] /= Math.max(1, excess[2 * cell + 1]);
    }
    double[] sums =
        held.source()
            .sum(
                4 * members.count(),
                (tile, into, inner) -> units.of(tile).addShares(excess, into),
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
    ResidualShares of(Tile tile) {
      return new ResidualShares(
          columns, tile, residuals.of(tile), members.of(tile), tested, rounding);
    }
  }
}
