package org.panelbreaks.views;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.data.Field;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.search.Partition;

/**
 * The smallest jump of each slope, at mid-sample, that a view's scan for steps would find 80% of
 * the time, within two periods or a tenth of the sample of its date.
 *
 * @param fit the view at the dates found, whose residuals are the noise
 * @param look the view in which the jump would be sought
 * @param threshold the evidence that a break must exceed
 */
public record DetectableJumps(
    ViewFit fit, View look, int minLength, double threshold, SignFlips.Bundles bundles, long seed) {

  /**
   * Rows times slopes up to which the efficient view is estimated anew with the jump in the data.
   * In a larger panel, so small a jump moves no unit's weight.
   */
  private static final double MOST_ADAPTED_WORK = 50_000;

  /** Where no size serves under the present weights, the first to try: a plain jump's t ratio. */
  private static final double FIRST_ERRORS = 8;

  /** Enough to double that five times. */
  private static final int MOST_ROUNDS = 6;

  /** Two sizes agree if their logs are this close: twice the draws' own error. */
  private static final double AGREEMENT = 0.1;

  /** By breaking regressor; infinite where no jump is large enough. */
  public double[] sizes() {
    int count = fit.roles().breaking();
    ViewedPanel panel =
        fit.dates().breaks() == 0 ? fit.panel() : fit.panel().shiftingAt(fit.data().none());
    List<PlantedPower> powers = powers(panel, IntStream.range(0, count).toArray());
    boolean adapts =
        look.transform() == Transform.EFFICIENT
            && (double) count * fit.data().rows().usedRows() <= MOST_ADAPTED_WORK;
    return IntStream.range(0, count)
        .mapToDouble(j -> adapts ? adapted(j, powers.get(j)) : powers.get(j).smallest())
        .toArray();
  }

  private int middle() {
    return fit.data().periods() / 2;
  }

  /** A jump enlarges the residuals of the units that carry it, which lowers their weights. */
  private double adapted(int regressor, PlantedPower first) {
    double needed = first.smallest();
    double size = Double.isFinite(needed) ? needed : FIRST_ERRORS * first.error();
    for (int round = 0; round < MOST_ROUNDS && size > 0; round++) {
      needed = powers(weightedWith(regressor, size), new int[] {regressor}).get(0).smallest();
      if (Math.abs(StrictMath.log(needed / size)) < AGREEMENT) {
        break;
      }
      size = Math.sqrt(size * Math.min(needed, 4 * size));
    }
    return needed;
  }

  /** The efficient view of the outcome with this jump in place of those found. */
  private ViewedPanel weightedWith(int regressor, double size) {
    ViewData data = fit.data();
    List<Field> x = data.regressors().all();
    double[][] taken = new double[data.schema().periodCount()][fit.roles().breaking()];
    for (int t = 0; t < data.periods(); t++) {
      int regime = fit.dates().regimeOf(t);
      Arrays.setAll(taken[data.rows().panelPeriod(t)], j -> fit.slope(regime, j) - fit.slope(0, j));
      taken[data.rows().panelPeriod(t)][regressor] -= t < middle() ? 0 : size;
    }
    Field.Offset offset =
        (tile, slot, lane) -> {
          double sum = 0;
          for (int j = 0; j < taken[0].length; j++) {
            sum += taken[tile.period(slot)][j] * tile.get(x.get(j), slot, lane);
          }
          return sum;
        };
    ViewData planted = data.withOutcome(data.schema().outcome().less(offset));
    return ViewFit.of(fit.panel().source(), planted, look, data.none(), fit.panel().run()).panel();
  }

  /** One scan of the noise and of each of these regressors' steps, under this panel's loss. */
  private List<PlantedPower> powers(ViewedPanel panel, int[] regressors) {
    Partition none = fit.data().none();
    int middle = middle();
    ViewFit unbroken = panel.fit(none);
    ViewFit stepped = panel.fit(none.with(middle));
    ViewColumns own = fit.columns();
    ViewColumns noisy =
        new ViewColumns(
            own.data(),
            panel.loss().withSeries(own.loss().series()),
            own.dates(),
            own.roles(),
            own.means(),
            own.corrections());
    double[] residual = fit.residual();
    List<ScanPass.Scanned> series = new ArrayList<>();
    series.add(on -> noise(noisy, residual, on.loss()));
    for (int j : regressors) {
      double[] onHeld = unbroken.stage().solve(stepped.productsOf(stepped.roles().ofBreak(0) + j));
      series.add(on -> step(on, j, middle, onHeld));
    }
    DateScan scan = new DateScan(unbroken, look.shifting(), false, minLength, bundles, series);
    SignFlips flips = new SignFlips(bundles, PlantedPower.DRAWS + 1, seed);
    List<PlantedPower> powers =
        IntStream.of(regressors).mapToObj(j -> new PlantedPower(threshold)).toList();
    for (int date = 1; date < none.periods(); date++) {
      double[][] scores = scan.scores(0, date);
      double[][] noise = scores == null ? null : flips.flipped(scores);
      boolean near = Math.abs(date - middle) <= Math.max(2, none.periods() / 10);
      for (int k = 0; noise != null && k < regressors.length; k++) {
        powers.get(k).add(near, noise, scan.scores(k + 1, date), flips);
      }
    }
    return powers;
  }

  private static double[][] noise(ViewColumns columns, double[] residual, TileView tile) {
    TileView view = tile.under(columns.loss());
    return view.transformed(columns.levels(view, residual));
  }

  private static double[][] step(ViewedTile on, int regressor, int date, double[] onHeld) {
    double[][] step = on.loss().transformed(on.loss().from(date, on.levels()[regressor]));
    double[][] held = on.combination(onHeld);
    for (int s = 0; s < step.length; s++) {
      Lanes.add(step[s], -1, held[s], step[s].length);
    }
    return step;
  }
}
