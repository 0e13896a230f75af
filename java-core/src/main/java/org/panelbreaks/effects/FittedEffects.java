package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.TileValues;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.PesaranCd;
import org.panelbreaks.inference.Predictions;
import org.panelbreaks.inference.TileFit;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * The period effects and the units' loadings that go with a fit's slopes. Individual breaks are not
 * estimated, so they stay in the residuals, and a unit's effect is its mean over the periods used.
 */
final class FittedEffects {
  // Each period's sums lie together, in this order.
  private static final int ROWS = 0;
  private static final int ERRORS = 1;
  private static final int CHANGES = 2;
  private static final int CHANGES_OF_ERRORS = 3;
  private static final int PER_PERIOD = 4;

  private final Demeaned data;
  private final FactorGmm withFactors;
  private final Errors errors;
  private final double[] sums;
  private final int[] periods;

  /** The fit's predictions, and what is left of its own equations. */
  record Predicted(Predictions predictions, double sumOfSquares, PesaranCd dependence) {}

  FittedEffects(Estimate estimate) {
    data = estimate.fit().data();
    withFactors = estimate.withFactors();
    boolean differenced = !estimate.inLevels();
    int[] covered = withFactors == null ? null : withFactors.periods();
    IntPredicate covers = t -> covered == null || Arrays.binarySearch(covered, t) >= 0;
    List<PeriodUnits> fitted =
        (differenced ? data.differences() : data.levels())
            .stream()
                .filter(
                    e -> covers.test(e.period()) && covers.test(e.period() - (differenced ? 1 : 0)))
                .map(Equation::units)
                .toList();
    Kept<TileUse> marks =
        data.source().keep((tile, inner) -> mark(tile, fitted, differenced), data.run());
    errors = new Errors(data.schema(), estimate.slopes().values(), marks);
    sums = data.source().sum(PER_PERIOD * data.schema().periodCount(), errors, data.run());
    periods = Indices.where(data.schema().periodCount(), t -> sum(t, ROWS) > 0);
  }

  /** Takes the equations in order of time, so that a difference's mark outlasts a level's. */
  private static TileUse mark(Tile tile, List<PeriodUnits> equations, boolean differenced) {
    byte[][] marks = new byte[tile.slots()][tile.lanes()];
    for (PeriodUnits units : equations) {
      int slot = units.slot(tile);
      TileUse cells = units.cells().of(tile);
      for (int lane = 0; slot >= 0 && lane < tile.lanes(); lane++) {
        if (units.has(cells, slot, lane)) {
          marks[slot][lane] = differenced ? TileUse.DIFFERENCE : TileUse.LEVEL;
          if (differenced && marks[slot - 1][lane] == TileUse.UNUSED) {
            marks[slot - 1][lane] = TileUse.LEVEL;
          }
        }
      }
    }
    return new TileUse(tile.shape(), marks, differenced);
  }

  private double sum(int period, int kind) {
    return sums[PER_PERIOD * period + kind];
  }

  /** The number of rows used. */
  long rows() {
    return (long) IntStream.of(periods).mapToDouble(t -> sum(t, ROWS)).sum();
  }

  /** The periods used, in order. */
  int[] periods() {
    return periods;
  }

  Predicted predict() {
    UnitSource source = data.source();
    double[][] paths = paths();
    Errors own = errors;
    int[][] cells = {new int[data.schema().periodCount()]};
    Arrays.setAll(cells[0], t -> sum(t, ROWS) > 0 ? 0 : -1);
    double[][] slopes = {errors.slopes()};
    Predictions predictions =
        Predictions.of(
            source,
            (tile, inner) -> {
              double[][] loadings = own.loadings(tile, paths);
              double[] rowsOfUnit = loadings[paths.length - 1];
              int[] classes = new int[tile.lanes()];
              Arrays.setAll(classes, lane -> rowsOfUnit[lane] > 0 ? 0 : -1);
              Arrays.fill(rowsOfUnit, 1);
              return new TileFit(classes, cells, slopes, loadings, paths, own.marks().of(tile));
            },
            false,
            false,
            data.run());
    TileValues residuals = predictions.equationResiduals();
    return new Predicted(
        predictions,
        residuals.sumOfSquares(source, data.run()),
        PesaranCd.of(source, residuals, true, data.run()));
  }

  /** The factors, and then the effects that give each period's equation a mean residual of zero. */
  private double[][] paths() {
    SimpleMatrix factors =
        withFactors == null
            ? SimpleMatrix.ones(periods.length, 1)
            : FactorShapes.normalised(withFactors.factors());
    int rank = factors.getNumCols();
    double[][] paths = new double[rank + 1][data.schema().periodCount()];
    Arrays.stream(paths).forEach(path -> Arrays.fill(path, Double.NaN));
    for (int row = 0; row < periods.length; row++) {
      int t = periods[row];
      for (int f = 0; f < rank; f++) {
        paths[f][t] = factors.get(row, f);
      }
      paths[rank][t] =
          sum(t, CHANGES) > 0
              ? paths[rank][t - 1] + sum(t, CHANGES_OF_ERRORS) / sum(t, CHANGES)
              : sum(t, ERRORS) / sum(t, ROWS);
    }
    return paths;
  }

  /** The outcome less the regressors' part, in the marked cells. A pass sums it by period. */
  private record Errors(Schema schema, double[] slopes, Kept<TileUse> marks)
      implements UnitSource.Terms {
    double[] at(Tile tile, int slot) {
      double[] errors = tile.at(schema.outcome(), slot).clone();
      for (int k = 0; k < slopes.length; k++) {
        Vectors.addTo(errors, -slopes[k], tile.at(schema.regressors().get(k), slot));
      }
      return errors;
    }

    @Override
    public void add(Tile tile, double[] sums, Run run) {
      double[] before = null;
      for (int slot = 0; slot < tile.slots(); slot++) {
        double[] errors = at(tile, slot);
        byte[] use = marks.of(tile).marks(slot);
        int at = PER_PERIOD * tile.period(slot);
        for (int lane = 0; lane < errors.length; lane++) {
          if (use[lane] != TileUse.UNUSED) {
            sums[at + ROWS]++;
            sums[at + ERRORS] += errors[lane];
          }
          if (use[lane] == TileUse.DIFFERENCE) {
            sums[at + CHANGES]++;
            sums[at + CHANGES_OF_ERRORS] += errors[lane] - before[lane];
          }
        }
        before = errors;
      }
    }

    /**
     * By lane: the loadings, and then the number of rows. There is one factor, or they are
     * orthogonal on units with no gap.
     */
    double[][] loadings(Tile tile, double[][] paths) {
      int rank = paths.length - 1;
      double[][] loadings = new double[rank + 1][tile.lanes()];
      double[][] squares = new double[rank][tile.lanes()];
      TileUse use = marks.of(tile);
      for (int slot = 0; slot < tile.slots(); slot++) {
        double[] errors = at(tile, slot);
        int t = tile.period(slot);
        for (int lane = 0; lane < errors.length; lane++) {
          if (use.uses(slot, lane)) {
            loadings[rank][lane]++;
            for (int f = 0; f < rank; f++) {
              loadings[f][lane] += paths[f][t] * (errors[lane] - paths[rank][t]);
              squares[f][lane] += paths[f][t] * paths[f][t];
            }
          }
        }
      }
      for (int f = 0; f < rank; f++) {
        Lanes.divide(loadings[f], squares[f], tile.lanes());
      }
      return loadings;
    }
  }
}
