package org.panelbreaks.views;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.panelbreaks.data.ClusterSet;
import org.panelbreaks.data.Pass;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * The pass behind a scan. For each series it sums the moments of the data as they are, and each
 * bundle's moments of the residuals that are flipped.
 *
 * <p>Those are the residuals that a cluster has when it is left out of the fit, and with period
 * effects they are also divided by the root of one less its share of the weight. Plain residuals
 * are too small where a cluster has leverage, and would reject too often.
 *
 * @param widths of the windows wanted; null for none
 * @param bundles null where nothing will be flipped
 */
record ScanPass(
    ViewColumns columns,
    double[] products,
    double[] floors,
    double[] periodWeights,
    boolean shifting,
    int[] widths,
    List<Scanned> series,
    SignFlips.Bundles bundles)
    implements Pass<ScanPass.Sums> {

  /** A transformed series that is net of the held columns, such as the residuals. */
  interface Scanned extends Serializable {
    double[][] on(ViewedTile tile);
  }

  /** The windows may be null. */
  record Sums(StepSums steps, WindowSums windows) implements Serializable {}

  @Override
  public Sums over(UnitBlock block, Run run) {
    Roles roles = columns.roles();
    int periods = columns.data().periods();
    Sums sums =
        new Sums(
            new StepSums(roles, shifting, periods, series.size(), bundleCount()),
            widths == null ? null : new WindowSums(widths, roles.perBreak(), periods));
    boolean leavesOut = bundles != null && bundles.ofCluster() != null;
    for (ClusterSet set : block.clusterSets()) {
      LeftOutClusters left = leavesOut ? new LeftOutClusters(set.lanes()) : null;
      // A lone tile is read once. Others are read again, so that a large cluster is never whole.
      boolean lone = set.tiles().size() == 1;
      for (Tile tile : leavesOut && !lone ? set.tiles() : List.<Tile>of()) {
        read(tile, left::add);
      }
      for (Tile tile : set.tiles()) {
        read(
            tile,
            (on, values) -> {
              if (leavesOut && lone) {
                left.add(on, values);
              }
              add(on, parts(on, values, left), sums, run);
            });
      }
    }
    return sums;
  }

  /** Hands over a tile's columns and series, which last for that call only. */
  private void read(Tile tile, BiConsumer<ViewedTile, List<double[][]>> taker) {
    try (Scratch scratch = Scratch.open(tile)) {
      ViewedTile on = columns.on(tile, scratch);
      taker.accept(on, series.stream().map(own -> own.on(on)).toList());
    }
  }

  private void add(ViewedTile on, List<StepSums.Part> parts, Sums sums, Run run) {
    Roles roles = columns.roles();
    List<double[][]> shifts =
        shifting ? columns.data().shiftable().stream().map(on.loss()::spread).toList() : List.of();
    List<double[][]> added =
        IntStream.range(0, roles.perBreak()).mapToObj(k -> on.levels()[roles.copied(k)]).toList();
    sums.steps().add(on, shifts, added, parts, sums.windows(), run);
  }

  @Override
  public Sums merge(Sums left, Sums right) {
    return new Sums(
        left.steps().merge(right.steps()),
        widths == null ? null : left.windows().merge(right.windows()));
  }

  private int bundleCount() {
    return bundles == null ? 0 : bundles.count();
  }

  /** One set's clusters. All its tiles are added before any residuals are asked for. */
  private final class LeftOutClusters {
    private final ClusterProducts own;

    /** By series, column and lane: the moments, and then how far the coefficients fall. */
    private final double[][][] moves;

    /** What each cluster's residuals are multiplied by; null until the moves are solved for. */
    private double[] scales;

    LeftOutClusters(int lanes) {
      own = new ClusterProducts(columns.roles().size(), lanes);
      moves = new double[series.size()][columns.roles().size()][lanes];
    }

    void add(ViewedTile on, List<double[][]> values) {
      Tile tile = on.loss().tile();
      own.add(on);
      if (periodWeights != null) {
        own.addPeriodSums(on, 0, periodWeights);
      }
      for (int k = 0; k < moves.length; k++) {
        double[][] moments = on.dots(values.get(k));
        for (int c = 0; c < moments.length; c++) {
          ClusterProducts.fold(tile, moments[c], moves[k][c]);
        }
      }
    }

    /** What is left of one of the series. */
    double[][] residuals(ViewedTile on, int index, double[][] values) {
      if (scales == null) {
        scales = own.shares(periodWeights);
        Arrays.setAll(scales, lane -> scales[lane] < 1 ? 1 / Math.sqrt(1 - scales[lane]) : 1);
        own.solveWithout(products, columns.roles(), floors, moves);
      }
      TileView tile = on.loss();
      double[][] byUnit = new double[columns.roles().size()][];
      for (int c : columns.roles().explanatory()) {
        byUnit[c] = ofUnits(tile, moves[index][c]);
      }
      double[] factors = ofUnits(tile, scales);
      double[][] result = on.combination(byUnit);
      for (int s = 0; s < result.length; s++) {
        Lanes.add(result[s], 1, values[s], tile.lanes());
        Lanes.multiply(result[s], factors, tile.lanes());
      }
      return result;
    }
  }

  private static double[] ofUnits(TileView tile, double[] byCluster) {
    if (!tile.tile().hasClusters()) {
      return byCluster;
    }
    double[] byUnit = tile.row();
    Arrays.setAll(byUnit, lane -> byCluster[tile.tile().clusterLane(lane)]);
    return byUnit;
  }

  private List<StepSums.Part> parts(ViewedTile on, List<double[][]> all, LeftOutClusters left) {
    List<StepSums.Part> parts = new ArrayList<>();
    int[] ofUnits = left == null ? null : bundles.of(on.loss().tile());
    for (int k = 0; k < series.size(); k++) {
      double[][] values = all.get(k);
      parts.add(new StepSums.Part(k, values, new int[] {bundleCount()}));
      if (left != null) {
        parts.add(new StepSums.Part(k, left.residuals(on, k, values), ofUnits));
      }
      for (int b = 0; left == null && b < bundleCount(); b++) {
        parts.add(new StepSums.Part(k, inRun(on.loss(), values, b), new int[] {b}));
      }
    }
    return parts;
  }

  /** The series in one run of periods, as large as if that run had been left out of the fit. */
  private double[][] inRun(TileView tile, double[][] values, int bundle) {
    double[][] result = tile.blank();
    double regimes = columns.dates().regimes();
    double scale = 1 / (1 - Math.min(0.5, regimes / bundles.count()));
    for (int s = 0; s < result.length; s++) {
      Lanes.add(
          result[s],
          bundles.ofPeriod()[tile.period(s)] == bundle ? scale : 0,
          values[s],
          tile.lanes());
    }
    return tile.projected(result);
  }
}
