package org.panelbreaks.views;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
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
    double[][] on(ViewColumns.OnTile tile);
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
    for (ClusterSet set : block.clusterSets()) {
      // A lone tile is read once. Others are read again, so that a large cluster is never whole.
      ViewColumns.OnTile lone = set.tiles().size() == 1 ? columns.on(set.tiles().get(0)) : null;
      Function<Tile, ViewColumns.OnTile> reader = tile -> lone == null ? columns.on(tile) : lone;
      LeftOutClusters left =
          bundles == null || bundles.ofCluster() == null ? null : leaveOut(set, reader);
      for (Tile tile : set.tiles()) {
        ViewColumns.OnTile on = reader.apply(tile);
        List<double[][]> shifts =
            shifting
                ? columns.data().shiftable().stream().map(on.loss()::spread).toList()
                : List.of();
        List<double[][]> added =
            IntStream.range(0, roles.perBreak())
                .mapToObj(k -> on.levels()[roles.copied(k)])
                .toList();
        sums.steps().add(on, shifts, added, parts(on, left), sums.windows(), run);
      }
    }
    return sums;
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

  /**
   * By the cluster's lane.
   *
   * @param moves by series and column: how far the coefficients fall when it is left out
   * @param scales what its residuals are multiplied by
   */
  private record LeftOutClusters(double[][][] moves, double[] scales) {}

  private LeftOutClusters leaveOut(ClusterSet set, Function<Tile, ViewColumns.OnTile> reader) {
    int size = columns.roles().size();
    ClusterProducts own = new ClusterProducts(size, set.lanes());
    double[][][] moves = new double[series.size()][size][set.lanes()];
    for (Tile tile : set.tiles()) {
      ViewColumns.OnTile on = reader.apply(tile);
      own.add(on.loss(), on.transformed());
      if (periodWeights != null) {
        own.addPeriodSums(on.loss(), new double[0][][]);
      }
      for (int k = 0; k < moves.length; k++) {
        double[][] values = series.get(k).on(on);
        for (int c = 0; c < size; c++) {
          ClusterProducts.fold(
              tile, Grids.dots(on.transformed()[c], values, tile.lanes()), moves[k][c]);
        }
      }
    }
    double[] scales = own.shares(periodWeights);
    for (int lane = 0; lane < set.lanes(); lane++) {
      scales[lane] = scales[lane] < 1 ? 1 / Math.sqrt(1 - scales[lane]) : 1;
      TwoStage rest = new TwoStage(own.without(lane, products), columns.roles(), floors);
      for (double[][] byColumn : moves) {
        double[] moments = new double[size];
        for (int c = 0; c < size; c++) {
          moments[c] = byColumn[c][lane];
        }
        double[] move = rest.solve(moments);
        for (int c = 0; c < size; c++) {
          byColumn[c][lane] = move[c];
        }
      }
    }
    return new LeftOutClusters(moves, scales);
  }

  private List<StepSums.Part> parts(ViewColumns.OnTile on, LeftOutClusters left) {
    List<StepSums.Part> parts = new ArrayList<>();
    for (int k = 0; k < series.size(); k++) {
      double[][] values = series.get(k).on(on);
      parts.add(new StepSums.Part(k, values, new int[] {bundleCount()}));
      if (left != null) {
        parts.add(
            new StepSums.Part(
                k,
                leftOut(on, values, left.moves()[k], left.scales()),
                bundles.of(on.loss().tile())));
      }
      for (int b = 0; left == null && b < bundleCount(); b++) {
        parts.add(new StepSums.Part(k, inRun(on.loss(), values, b), new int[] {b}));
      }
    }
    return parts;
  }

  private double[][] leftOut(
      ViewColumns.OnTile on, double[][] values, double[][] moves, double[] scales) {
    Tile tile = on.loss().tile();
    double[][] result = Grids.copy(values);
    double[] byLane = new double[tile.lanes()];
    for (int c : columns.roles().explanatory()) {
      Arrays.setAll(byLane, lane -> -moves[c][tile.clusterLane(lane)]);
      Grids.subtract(result, byLane, on.transformed()[c]);
    }
    Arrays.setAll(byLane, lane -> scales[tile.clusterLane(lane)]);
    Arrays.stream(result).forEach(step -> Lanes.multiply(step, byLane, byLane.length));
    return result;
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
