package org.panelbreaks.cce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.TileValues;
import org.panelbreaks.inference.Predictions;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.TileFit;
import org.panelbreaks.inference.UnitTable;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.search.Partition;

/** Every unit's regression at the chosen dates, and what they predict. */
final class UnitFits {
  private final CceSample sample;
  private final UnitRegression regression;
  private final Partition regimes;
  private final SlopeLayout slopes;

  /** By lane; null for a unit that takes no part. */
  private final Kept<UnitFit[]> kept;

  private final List<UnitFit> all;

  UnitFits(CceSample sample, UnitRegression regression) {
    this.sample = sample;
    this.regression = regression;
    regimes = regression.regimes();
    slopes = regression.plan().slopes();
    requireMemory();
    UnitReader reader = sample.reader();
    Kept<UnitFit[]> fits =
        sample
            .source()
            .keep(
                (tile, inner) -> {
                  UnitReader.OfTile units = reader.on(tile);
                  return inner
                      .map(tile.lanes(), lane -> fit(units.read(lane), regression))
                      .toArray(UnitFit[]::new);
                },
                sample.run());
    kept = fits;
    all =
        sample.source().collect((tile, inner) -> fits.of(tile), sample.run()).stream()
            .flatMap(Stream::of)
            .filter(Objects::nonNull)
            .sorted(Comparator.comparingInt(UnitFit::unit))
            .toList();
  }

  private static UnitFit fit(UnitSeries series, UnitRegression regression) {
    return series == null ? null : regression.fit(series);
  }

  UnitRegression regression() {
    return regression;
  }

  Kept<UnitFit[]> kept() {
    return kept;
  }

  /** In the units' order. */
  List<UnitFit> all() {
    return all;
  }

  /** The rows that took part. */
  long rows() {
    return all.stream().mapToLong(fit -> IntStream.of(fit.rows()).sum()).sum();
  }

  int unitsUsed() {
    return (int) all.stream().filter(fit -> IntStream.of(fit.rows()).sum() > 0).count();
  }

  double ssr() {
    return all.stream().mapToDouble(UnitFit::ssr).sum();
  }

  TileValues residuals() {
    UnitReader reader = sample.reader();
    UnitRegression own = regression;
    Kept<UnitFit[]> fits = kept;
    return tile -> residuals(tile, reader, own, fits.of(tile));
  }

  /** Works on all lanes at once. The residuals are weighted, and zero where a fit is exact. */
  private static double[][] residuals(
      Tile tile, UnitReader reader, UnitRegression regression, UnitFit[] fits) {
    Schema model = reader.model();
    Partition regimes = regression.regimes();
    double[][] controls = reader.controls();
    int first = regression.controlSpans().regimes() * controls.length;
    int lanes = fits.length;
    double[][] solutions =
        new double[first + regression.plan().slopes().coefficients(regimes)][lanes];
    for (int lane = 0; lane < lanes; lane++) {
      for (int c = 0; fits[lane] != null && c < solutions.length; c++) {
        solutions[c][lane] = fits[lane].solution()[c];
      }
    }
    TileUse use = reader.rows().of(tile);
    double[][] values = new double[tile.slots()][];
    for (int slot = 0; slot < values.length; slot++) {
      int t = Math.max(0, reader.rows().modelPeriod(tile.period(slot)));
      int regime = regimes.regimeOf(t);
      double[] rest = tile.at(model.outcome(), slot).clone();
      for (int k = 0; k < controls.length; k++) {
        int c = regression.controlSpans().regimeOf(t) * controls.length + k;
        Lanes.add(rest, -controls[k][t], solutions[c], lanes);
      }
      for (int j = 0; j < model.regressors().size(); j++) {
        double[] slope =
            solutions[first + regression.plan().slopes().coefficient(regimes, regime, j)];
        Lanes.subtractProduct(rest, tile.at(model.regressors().get(j), slot), slope, lanes);
      }
      double[] weights = model.weights() == null ? null : tile.at(model.weights(), slot);
      for (int lane = 0; lane < lanes; lane++) {
        if (!use.takes(slot, lane) || fits[lane].rows()[regime] == 0) {
          rest[lane] = Double.NaN;
        } else {
          rest[lane] *= fits[lane].ssr() == 0 ? 0 : weights == null ? 1 : Math.sqrt(weights[lane]);
        }
      }
      values[slot] = rest;
    }
    return values;
  }

  /** A class for each unit, whose factors are the controls in each of their spans. */
  Predictions predictions() {
    double[][] factors = factors();
    UnitReader reader = sample.reader();
    UnitRegression own = regression;
    Kept<UnitFit[]> fits = kept;
    return Predictions.of(
        sample.source(),
        (tile, inner) -> fitOf(tile, reader, own, fits.of(tile), factors),
        false,
        !sample.hasFactors(),
        sample.run());
  }

  private static TileFit fitOf(
      Tile tile, UnitReader reader, UnitRegression regression, UnitFit[] fits, double[][] factors) {
    Partition regimes = regression.regimes();
    SlopeLayout slopes = regression.plan().slopes();
    int[] classes = new int[fits.length];
    List<int[]> cells = new ArrayList<>();
    List<double[]> rows = new ArrayList<>();
    double[][] loadings = new double[factors.length][fits.length];
    for (int lane = 0; lane < fits.length; lane++) {
      UnitFit fit = fits[lane];
      classes[lane] = fit == null ? -1 : cells.size();
      if (fit == null) {
        continue;
      }
      for (int k = 0; k < factors.length; k++) {
        loadings[k][lane] = fit.solution()[k];
      }
      int[] byPeriod = new int[reader.model().periodCount()];
      Arrays.fill(byPeriod, -1);
      for (int r = 0; r < regimes.regimes(); r++) {
        for (int t = regimes.start(r); fit.rows()[r] > 0 && t < regimes.end(r); t++) {
          byPeriod[reader.rows().panelPeriod(t)] = rows.size();
        }
        double[] row = new double[slopes.regressors()];
        for (int j = 0; j < row.length; j++) {
          row[j] = fit.solution()[factors.length + slopes.coefficient(regimes, r, j)];
        }
        rows.add(row);
      }
      cells.add(byPeriod);
    }
    return new TileFit(
        classes,
        cells.toArray(int[][]::new),
        rows.toArray(double[][]::new),
        loadings,
        factors,
        marks(tile, reader, fits, regimes));
  }

  /** The table of the units' slopes, given each coefficient's variable. */
  List<Tables.UnitSlope> table(List<String> variables) {
    int[] numbers = new int[variables.size()];
    Arrays.setAll(
        numbers, c -> slopes.regime(regimes, c) < 0 ? Tables.NONE : slopes.regime(regimes, c) + 1);
    Kept<UnitFit[]> fits = kept;
    return new UnitTable<>(
        sample.source(),
        tile ->
            Stream.of(fits.of(tile))
                .filter(Objects::nonNull)
                .flatMap(
                    fit ->
                        IntStream.range(0, numbers.length)
                            .filter(c -> !Double.isNaN(fit.slopes()[c]))
                            .mapToObj(
                                c ->
                                    new Tables.UnitSlope(
                                        fit.unit(), numbers[c], variables.get(c), fit.slopes()[c])))
                .toList(),
        Comparator.comparingInt(Tables.UnitSlope::unit),
        sample.run());
  }

  /** The usable rows, but for those of regimes in which their unit has too few. */
  private static TileUse marks(Tile tile, UnitReader reader, UnitFit[] own, Partition regimes) {
    TileUse usable = reader.rows().of(tile);
    byte[][] marks = new byte[tile.slots()][tile.lanes()];
    for (int slot = 0; slot < marks.length; slot++) {
      int regime = regimes.regimeOf(reader.rows().modelPeriod(tile.period(slot)));
      for (int lane = 0; lane < own.length; lane++) {
        boolean used = usable.takes(slot, lane) && own[lane].rows()[regime] > 0;
        marks[slot][lane] = used ? TileUse.LEVEL : TileUse.UNUSED;
      }
    }
    return new TileUse(tile.shape(), marks, false);
  }

  private double[][] factors() {
    double[][] controls = sample.reader().controls();
    Partition spans = regression.controlSpans();
    double[][] factors =
        new double[spans.regimes() * controls.length][sample.model().periodCount()];
    for (int k = 0; k < factors.length; k++) {
      int span = k / controls.length;
      for (int t = spans.start(span); t < spans.end(span); t++) {
        factors[k][sample.panelPeriod(t)] = controls[k % controls.length][t];
      }
    }
    return factors;
  }

  private void requireMemory() {
    int coefficients = slopes.coefficients(regimes);
    double columns =
        regimes.regimes()
            * (double) (sample.controlCount() + CceSample.slopeColumns(sample.model()));
    Limits.requireMemory(
        sample.unitCount() * (4.0 * regimes.periods() + 80 * columns)
            + 24 * columns * sample.longest() * sample.run().threads()
            + 16.0 * coefficients * coefficients,
        "Fitting " + sample.unitCount() + " units with " + coefficients + " slopes each",
        "Use fewer regressors or breaks, or a sample of the units.");
  }
}
