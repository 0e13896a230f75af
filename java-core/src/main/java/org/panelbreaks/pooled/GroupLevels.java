package org.panelbreaks.pooled;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.moments.UnitSet;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;

/**
 * One group's slopes and period effects in levels.
 *
 * @param regimes by the panel's period; -1 outside the model
 * @param slopes by regime, for the schema's regressors
 * @param effects by the panel's period, with any intercept; NaN where there is none
 */
public record GroupLevels(
    UnitSet units, List<Field> regressors, int[] regimes, double[][] slopes, double[] effects)
    implements Serializable {

  /** For a period that opens a run of equations: two sums over units, each before its count. */
  private static final int PER_OPENING = 4;

  public static GroupLevels of(Refit refit, int part, Run run) {
    Equations equations = refit.equations();
    Regressors regressors = equations.regressors();
    Partition dates = refit.dates(part);
    int[] regimes = new int[equations.schema().periodCount()];
    double[] effects = new double[regimes.length];
    double[][] slopes = new double[dates.regimes()][];
    Arrays.fill(regimes, -1);
    Arrays.fill(effects, Double.NaN);
    int[] order =
        Arrays.stream(regressors.written()).filter(j -> j != regressors.intercept()).toArray();
    for (int regime = 0; regime < dates.regimes(); regime++) {
      double[] u = refit.point(part, dates.start(regime));
      double[] values =
          Origin.restored(
              equations, Arrays.copyOfRange(u, equations.breaking(), equations.outcome()));
      for (int t = dates.start(regime); t < dates.end(regime); t++) {
        int period = equations.rows().panelPeriod(t);
        regimes[period] = regime;
        effects[period] = regressors.intercept() < 0 ? 0 : values[regressors.intercept()];
      }
      slopes[regime] = Arrays.stream(order).mapToDouble(j -> values[j]).toArray();
    }
    GroupLevels group =
        new GroupLevels(
            refit.sums(part).sample(), equations.schema().regressors(), regimes, slopes, effects);
    if (equations.effects().centred()) {
      group.setPeriodEffects(refit, part, run);
    }
    return group;
  }

  /** One slot's outcome by lane, with NaN where the row was not used. */
  public static double[] usedOutcome(Schema schema, Tile tile, TileUse use, int slot) {
    double[] values = tile.at(schema.outcome(), slot).clone();
    for (int lane = 0; !use.isWhole(slot) && lane < values.length; lane++) {
      values[lane] = use.uses(slot, lane) ? values[lane] : Double.NaN;
    }
    return values;
  }

  /** Takes the regressors' part, and a constant, off one slot's values in these lanes. */
  public void subtract(Tile tile, int[] lanes, int slot, double constant, double[] target) {
    int regime = regimes[tile.period(slot)];
    for (int j = 0; regime >= 0 && j < regressors.size(); j++) {
      double[] values = tile.at(regressors.get(j), slot);
      double slope = slopes[regime][j];
      if (lanes.length == target.length) {
        Lanes.add(target, -slope, values, target.length);
        continue;
      }
      for (int lane : lanes) {
        target[lane] -= slope * values[lane];
      }
    }
    if (lanes.length == target.length) {
      Lanes.shift(target, -constant, target.length);
      return;
    }
    for (int lane : lanes) {
      target[lane] -= constant;
    }
  }

  /**
   * In differences, a period that no equation ties to an earlier one is tied by the units that have
   * rows in both it and the latest period with an effect. Without any, it starts afresh.
   */
  private void setPeriodEffects(Refit refit, int part, Run run) {
    CrossProducts sums = refit.sums(part);
    Equations equations = sums.equations();
    boolean differenced = equations.effects().differenced();
    int[] earlier = new int[effects.length];
    boolean[] opens = new boolean[effects.length];
    for (int t = 0, latest = -1; differenced && t < sums.periods(); t++) {
      int period = equations.rows().panelPeriod(t);
      opens[period] = sums.count(t) == 0 && t + 1 < sums.periods() && sums.count(t + 1) > 0;
      earlier[period] = latest;
      latest = opens[period] || sums.count(t) > 0 ? period : latest;
    }
    double[] ties = differenced ? ties(equations, opens, earlier, run) : null;
    for (int t = 0; t < sums.periods(); t++) {
      int period = equations.rows().panelPeriod(t);
      int at = PER_OPENING * period;
      if (sums.count(t) > 0) {
        double[] u = refit.point(part, t);
        effects[period] =
            (differenced ? effects[period - 1] : 0) - Lanes.dot(sums.means(t), u, u.length);
      } else if (!opens[period]) {
        effects[period] = Double.NaN;
      } else if (ties[at + 3] > 0) {
        effects[period] = effects[earlier[period]] + ties[at + 2] / ties[at + 3];
      } else {
        effects[period] = ties[at] / ties[at + 1];
      }
    }
  }

  /** For each opening period: the residuals of the units new to it, and the others' changes. */
  private double[] ties(Equations equations, boolean[] opens, int[] earlier, Run run) {
    return units
        .source()
        .sum(
            PER_OPENING * opens.length,
            (tile, sums, inner) -> {
              int[] lanes = units.lanes(tile);
              for (int slot = 0; slot < tile.slots(); slot++) {
                int period = tile.period(slot);
                if (!opens[period]) {
                  continue;
                }
                double[] now = lessSlopes(equations, tile, lanes, slot);
                int other = tile.slot(earlier[period]);
                double[] before = other < 0 ? null : lessSlopes(equations, tile, lanes, other);
                for (int lane : lanes) {
                  boolean tied = before != null && !Double.isNaN(before[lane]);
                  int at = PER_OPENING * period + (tied ? 2 : 0);
                  if (!Double.isNaN(now[lane])) {
                    sums[at] += now[lane] - (tied ? before[lane] : 0);
                    sums[at + 1]++;
                  }
                }
              }
            },
            run);
  }

  private double[] lessSlopes(Equations equations, Tile tile, int[] lanes, int slot) {
    UsableRows rows = equations.rows();
    double[] values = usedOutcome(equations.schema(), tile, rows.of(tile), slot);
    subtract(tile, lanes, slot, 0, values);
    return values;
  }
}
