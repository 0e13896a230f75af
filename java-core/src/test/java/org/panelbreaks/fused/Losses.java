package org.panelbreaks.fused;

import java.util.List;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.common.Draws;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.moments.UnitSet;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.search.Partition;

/** Random losses of all four kinds, and their plain dense form. */
final class Losses {
  private Losses() {}

  static PeriodLoss random(
      int units,
      int periods,
      int size,
      boolean differenced,
      boolean gmm,
      boolean partial,
      long seed) {
    Panel panel =
        Draws.panel(units, periods, size, 1, seed, (t, i, j) -> (3 * t / periods + j) % 2);
    panel = (gmm ? Draws.instrumented(panel, seed) : panel).withIntercept(false);
    Effects effects = differenced ? Effects.UNIT : Effects.NONE;
    return of(panel, effects, partial ? List.of("x0") : null);
  }

  static PeriodLoss of(Panel panel, Effects effects, List<String> breaking) {
    Run run = Run.onThreads(1);
    UnitSource source = MemorySource.of(panel);
    Regressors regressors = Regressors.of(source.schema(), effects, breaking, null);
    Equations equations = Equations.of(source, effects, regressors, run);
    CrossProducts sums = CrossProducts.of(equations, UnitSet.usable(source, equations.rows()), run);
    return Refit.byPeriod(sums, Partition.of(sums.periods()), Weighting.TWO_STAGE).periodLoss();
  }

  /** The least loss, from one dense matrix over the first regime's coefficients and each jump. */
  static double denseLoss(PeriodLoss loss, Partition dates) {
    Shape shape = loss.shape();
    int count = shape.size() + dates.breaks() * shape.breaking();
    SimpleMatrix total = new SimpleMatrix(count + 1, count + 1);
    for (int t = 0; t < loss.periods(); t++) {
      SimpleMatrix map = new SimpleMatrix(shape.width(), count + 1);
      map.set(shape.outcome(), count, 1);
      for (int j = 0; j < shape.size(); j++) {
        map.set(shape.breaking() + j, j, 1);
        for (int b = 0; j < shape.breaking() && b < dates.regimeOf(t); b++) {
          map.set(shape.breaking() + j, shape.size() + b * shape.breaking() + j, 1);
          map.set(j, shape.size() + b * shape.breaking() + j, dates.date(b) == t ? 1 : 0);
        }
      }
      total = total.plus(map.transpose().mult(block(loss, t)).mult(map));
    }
    SimpleMatrix right = total.extractMatrix(0, count, count, count + 1);
    return total.get(count, count)
        - right.dot(total.extractMatrix(0, count, 0, count).solve(right));
  }

  static SimpleMatrix block(PeriodLoss loss, int t) {
    return new SimpleMatrix(loss.shape().width(), loss.shape().width(), true, loss.blocks()[t]);
  }
}
