package org.panelbreaks.inference;

import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.TileValues;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;

/** A fit's {@link Predictor} as it is made: by tile, where the data are. */
public record Predictions(
    UnitSource source, Kept<TileFit> tiles, boolean newUnits, boolean newPeriods, Run run) {

  /** Keeps each tile's fit. The flags are those of {@link Predictor}. */
  public static Predictions of(
      UnitSource source,
      UnitSource.OfTile<TileFit> ofTile,
      boolean newUnits,
      boolean newPeriods,
      Run run) {
    return new Predictions(source, source.keep(ofTile, run), newUnits, newPeriods, run);
  }

  /**
   * Joins groups that were fitted apart, each on a subset of the source.
   *
   * @param places by lane, each unit's place in the list, or -1
   */
  public static Predictions ofGroups(
      UnitSource source, List<Predictions> groups, Kept<int[]> places, Kept<TileUse> marks) {
    List<Kept<TileFit>> fits = groups.stream().map(Predictions::tiles).toList();
    Predictions first = groups.get(0);
    // Only a tile that has some of a group's units knows the group's factors.
    List<double[][]> factors = groups.stream().map(Predictions::factors).toList();
    return of(
        source,
        (tile, inner) -> joined(tile, fits, factors, places.of(tile), marks.of(tile)),
        groups.size() == 1 && first.newUnits,
        first.newPeriods,
        first.run);
  }

  private double[][] factors() {
    Kept<TileFit> own = tiles;
    return source.reduce(
        (block, inner) -> own.of(block.tiles().get(0)).factors(), (left, right) -> left, run);
  }

  private static TileFit joined(
      Tile tile, List<Kept<TileFit>> fits, List<double[][]> factors, int[] places, TileUse marks) {
    int[] classes = Indices.map(places, any -> -1);
    List<int[]> cells = new ArrayList<>();
    List<double[]> slopes = new ArrayList<>();
    List<double[]> loadings = new ArrayList<>();
    for (int g = 0; g < fits.size(); g++) {
      TileFit own = fits.get(g).of(tile);
      double[][] spread = new double[factors.get(g).length][places.length];
      loadings.addAll(List.of(spread));
      if (own == null) {
        continue;
      }
      int[] units = own.marks().shape().units();
      for (int lane = 0, at = 0; at < units.length; lane++) {
        if (places[lane] == g) {
          classes[lane] = own.classes()[at] < 0 ? -1 : cells.size() + own.classes()[at];
          for (int k = 0; k < spread.length; k++) {
            spread[k][lane] = own.loadings()[k][at];
          }
        }
        at += tile.unit(lane) == units[at] ? 1 : 0;
      }
      for (int[] ofClass : own.cells()) {
        cells.add(Indices.map(ofClass, cell -> cell < 0 ? -1 : slopes.size() + cell));
      }
      slopes.addAll(List.of(own.slopes()));
    }
    return new TileFit(
        classes,
        cells.toArray(int[][]::new),
        slopes.toArray(double[][]::new),
        loadings.toArray(double[][]::new),
        factors.stream().flatMap(Arrays::stream).toArray(double[][]::new),
        marks);
  }

  /** The residuals in levels. */
  public TileValues residuals() {
    Kept<TileFit> own = tiles;
    Schema schema = source.schema();
    return tile -> own.of(tile).residuals(schema, tile);
  }

  /** The residuals of the fit's own equations, be they levels or differences. */
  public TileValues equationResiduals() {
    Kept<TileFit> own = tiles;
    TileValues levels = residuals();
    return tile ->
        own.of(tile).marks().isDifferenced()
            ? own.of(tile).differenced(levels.of(tile))
            : levels.of(tile);
  }

  /** Brings all tiles' fits together. Equal slopes become one row, and equal cells one class. */
  Predictor gather() {
    Kept<TileFit> own = tiles;
    List<TileFit> all = source.collect((tile, inner) -> own.of(tile), run);
    int[] unitClass = new int[source.schema().unitCount()];
    double[][] loadings = new double[all.get(0).factors().length][unitClass.length];
    Map<SlopeRow, Integer> slopes = new LinkedHashMap<>();
    Map<IntBuffer, Integer> classes = new LinkedHashMap<>();
    Map<int[][], int[]> seen = new IdentityHashMap<>();
    for (TileFit fit : all) {
      int[] numbers = seen.computeIfAbsent(fit.cells(), any -> renumber(fit, slopes, classes));
      int[] units = fit.marks().shape().units();
      for (int lane = 0; lane < units.length; lane++) {
        unitClass[units[lane]] = fit.classes()[lane] < 0 ? -1 : numbers[fit.classes()[lane]];
        for (int k = 0; k < loadings.length; k++) {
          loadings[k][units[lane]] = fit.loadings()[k][lane];
        }
      }
    }
    return new Predictor(
        unitClass,
        classes.keySet().stream().map(IntBuffer::array).toArray(int[][]::new),
        slopes.keySet().stream().map(SlopeRow::values).toArray(double[][]::new),
        loadings,
        all.get(0).factors(),
        newUnits,
        newPeriods,
        all.stream().map(TileFit::marks).toList());
  }

  /** A key. A DoubleBuffer would hash the slopes' whole parts only, which most units share. */
  private record SlopeRow(double[] values) {
    @Override
    public boolean equals(Object other) {
      return other instanceof SlopeRow row && Arrays.equals(values, row.values);
    }

    @Override
    public int hashCode() {
      return Arrays.hashCode(values);
    }
  }

  /** Adds a tile's slopes and classes to those seen so far, and gives its classes' numbers. */
  private static int[] renumber(
      TileFit fit, Map<SlopeRow, Integer> slopes, Map<IntBuffer, Integer> classes) {
    int[] rows =
        Arrays.stream(fit.slopes())
            .mapToInt(row -> slopes.computeIfAbsent(new SlopeRow(row), any -> slopes.size()))
            .toArray();
    return Arrays.stream(fit.cells())
        .map(cells -> IntBuffer.wrap(Indices.map(cells, cell -> cell < 0 ? -1 : rows[cell])))
        .mapToInt(cells -> classes.computeIfAbsent(cells, any -> classes.size()))
        .toArray();
  }
}
