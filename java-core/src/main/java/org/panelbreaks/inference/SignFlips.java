package org.panelbreaks.inference;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.panelbreaks.data.ClusterSet;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.panel.PanelException;

/**
 * Random signs for whole clusters, to draw a statistic's null distribution with no refit.
 *
 * <p>Clusters are dealt into bundles that share a sign, so that draws cost no more as they grow in
 * number. They are dealt in the order of their data's spread and not of their labels, so that
 * renaming units changes no draw. Very many go to bundles at random, which needs no list of them.
 * With too few clusters the bundles are runs of periods.
 */
public final class SignFlips {
  /** With fewer clusters there are too few distinct flips for a test at 5%. */
  public static final int FEWEST_CLUSTERS = 8;

  /** Below this many bundles, Webb's six-point weights stand in for signs, as he advises. */
  private static final int FEWEST_FOR_SIGNS = 12;

  /** A variance from this many bundles is within an eighth of the truth, and flips stay cheap. */
  private static final int MOST_BUNDLES = 128;

  /** With over a hundred clusters to a bundle, chance fills them evenly enough. */
  private static final int MOST_DEALT = MOST_BUNDLES * MOST_BUNDLES;

  /** The customary count, which makes p-values whole thousandths. */
  private static final int USUAL_DRAWS = 999;

  /** Beyond this many, the signs alone would take 100 MB. */
  private static final int MOST_DRAWS = 99_999;

  /** The usual draws of so many fill most of a first-level cache. */
  private static final int CACHED_BUNDLES = 3;

  /** The sizes of Webb's weights, each of which takes both signs. */
  private static final double[] WEBB = {Math.sqrt(0.5), 1, Math.sqrt(1.5)};

  private final Bundles bundles;
  private final double[][] signs;

  /**
   * Who shares a sign.
   *
   * @param clusters those that were dealt, ascending; none where each goes to a random bundle
   * @param ofCluster their bundles, or null where the bundles are runs of periods
   * @param ofPeriod each of the model's periods' bundle, or null where they hold clusters
   */
  public record Bundles(int count, int[] clusters, int[] ofCluster, int[] ofPeriod)
      implements Serializable {
    /** By lane. */
    public int[] of(Tile tile) {
      int[] own = new int[tile.lanes()];
      Arrays.setAll(own, lane -> of(tile.cluster(lane)));
      return own;
    }

    /** A cluster that has no usable row takes no part, and may go anywhere. */
    public int of(int cluster) {
      return clusters.length == 0
          ? Rng.of(cluster).below(count)
          : ofCluster[Math.max(0, Arrays.binarySearch(clusters, cluster))];
    }

    /** Whether there are enough of them to test anything. */
    public boolean suffice() {
      return count >= FEWEST_CLUSTERS;
    }
  }

  /** Draws this many signs for each bundle. */
  public SignFlips(Bundles bundles, int draws, long seed) {
    this.bundles = bundles;
    signs = new double[bundles.count()][draws];
    for (int b = 0; b < signs.length; b++) {
      Rng rng = Rng.of(seed, b);
      for (int draw = 0; draw < draws; draw++) {
        double size = signs.length < FEWEST_FOR_SIGNS ? WEBB[rng.below(WEBB.length)] : 1;
        signs[b][draw] = Math.copySign(size, (double) rng.nextLong());
      }
    }
  }

  /** Enough draws to reach this level: the user's, or for 0 the usual number or more. */
  public static int drawsFor(int draws, double alpha) {
    Limits.requireAtMost(draws, MOST_DRAWS, "`draws`", "Ask for fewer.");
    int needed = (int) Math.min(MOST_DRAWS + 1, Math.ceil(1 / alpha) - 1);
    int count = draws > 0 ? draws : Math.min(MOST_DRAWS, Math.max(USUAL_DRAWS, needed));
    if (count < needed) {
      throw new PanelException(
          String.format(
              "With %s `draws`, no p-value can reach `alpha` = %s. Raise one of them.",
              count, Labels.plain(alpha)));
    }
    return count;
  }

  /** Runs of about the root of T periods: long enough to hold serial correlation, yet several. */
  public static Bundles ofPeriods(int periods) {
    int count = Math.min(periods / 2, Math.max(FEWEST_CLUSTERS, (int) Math.sqrt(periods)));
    int[] ofPeriod = new int[periods];
    Arrays.setAll(ofPeriod, t -> (int) ((long) t * count / periods));
    return new Bundles(Math.max(1, count), null, null, ofPeriod);
  }

  /** Bundles of the clusters that have usable rows, however few. */
  public static Bundles ofClusters(UnitSource source, UsableRows rows, Run run) {
    if (rows.clusters() > MOST_DEALT) {
      return new Bundles(MOST_BUNDLES, new int[0], new int[0], null);
    }
    List<Field> fields = new ArrayList<>(source.schema().regressors());
    fields.add(source.schema().outcome());
    List<Field> ends = List.of(fields.get(0), fields.get(fields.size() - 1));
    List<double[]> spreads =
        source.reduce(
            (block, inner) -> {
              List<double[]> own = new ArrayList<>();
              block.clusterSets().forEach(set -> own.addAll(spreads(set, rows, ends)));
              return own;
            },
            (left, right) -> {
              left.addAll(right);
              return left;
            },
            run);
    double first = spreads.stream().mapToDouble(own -> own[1]).sum() + Double.MIN_NORMAL;
    double second = spreads.stream().mapToDouble(own -> own[2]).sum() + Double.MIN_NORMAL;
    // Single precision rounds away what a change of units does to the shares.
    long[] order =
        spreads.stream()
            .mapToLong(
                own ->
                    (long) Float.floatToIntBits((float) (own[1] / first + own[2] / second))
                            << Integer.SIZE
                        | (int) own[0])
            .sorted()
            .toArray();
    int count = Math.min(MOST_BUNDLES, order.length);
    int[] clusters = Arrays.stream(order).mapToInt(key -> (int) key).sorted().toArray();
    int[] ofCluster = new int[clusters.length];
    for (int rank = 0; rank < order.length; rank++) {
      ofCluster[Arrays.binarySearch(clusters, (int) order[rank])] = rank % count;
    }
    return new Bundles(count, clusters, ofCluster, null);
  }

  /** For each cluster with a usable row: its number, and each field's sum of squared changes. */
  private static List<double[]> spreads(ClusterSet set, UsableRows rows, List<Field> fields) {
    double[][] spreads = new double[set.lanes()][];
    for (Tile tile : set.tiles()) {
      TileUse use = rows.of(tile);
      for (int lane = 0; lane < tile.lanes(); lane++) {
        int own = tile.clusterLane(lane);
        for (int slot = 0, before = -1; slot < tile.slots(); slot++) {
          if (!use.uses(slot, lane)) {
            continue;
          }
          if (spreads[own] == null) {
            spreads[own] = new double[] {tile.cluster(lane), 0, 0};
          }
          for (int f = 0; before >= 0 && f < fields.size(); f++) {
            double change =
                tile.get(fields.get(f), slot, lane) - tile.get(fields.get(f), before, lane);
            spreads[own][f + 1] += change * change;
          }
          before = slot;
        }
      }
    }
    return Arrays.stream(spreads).filter(Objects::nonNull).toList();
  }

  public Bundles bundles() {
    return bundles;
  }

  public int draws() {
    return signs[0].length;
  }

  /** A bundle's sign in each draw. The array is shared. */
  public double[] signs(int bundle) {
    return signs[bundle];
  }

  /** In each draw, the sum of the bundles' values times their signs. */
  public double[] flipped(double[] byBundle) {
    return flipped(new double[][] {byBundle})[0];
  }

  /**
   * The same for several series, each of which takes a few bundles' signs while they are cached.
   */
  public double[][] flipped(double[][] bySeries) {
    double[][] sums = new double[bySeries.length][draws()];
    for (int from = 0; from < signs.length; from += CACHED_BUNDLES) {
      int to = Math.min(signs.length, from + CACHED_BUNDLES);
      for (int k = 0; k < sums.length; k++) {
        Lanes.addAll(sums[k], bySeries[k], signs, from, to, draws());
      }
    }
    return sums;
  }

  /** The share of the draws, with the data counted among them, that are at least as large. */
  public static double pValue(double observed, double[] drawn) {
    return (1.0 + Indices.count(drawn.length, draw -> !(drawn[draw] < observed)))
        / (1 + drawn.length);
  }

  /** The value that the data must exceed for a p-value of at most alpha. */
  public static double critical(double alpha, double[] drawn) {
    double[] sorted = drawn.clone();
    Arrays.sort(sorted);
    int allowed = (int) Math.floor(alpha * (1 + drawn.length) * (1 + Math.ulp(1f)));
    return allowed < 1 ? Double.POSITIVE_INFINITY : sorted[sorted.length - allowed];
  }
}
