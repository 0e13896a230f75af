package org.panelbreaks.grouped;

import java.util.HashSet;
import java.util.Set;
import org.panelbreaks.search.DateLoss;
import org.panelbreaks.search.Partition;

/**
 * The sum of squares at some dates once each regime is grouped. To group anew at every date would
 * be too slow, so a break is added or moved with the groups held fixed, and they are found again
 * afterwards. That need not lower the loss, so an instance never returns to dates that it has left.
 */
final class RegroupingLoss implements DateLoss {
  /** A guard against breaks that creep a period at a time: one or two sweeps are the rule. */
  private static final int MOST_SWEEPS = 5;

  /** Losses that agree to twelve digits differ by the rounding of their sums. */
  private static final double ROUNDING = 1e-12;

  private final RegimeSolver solver;
  private final RunningLoss running;
  private final int starts;
  private final Division origin;
  private final Set<Partition> seen = new HashSet<>();
  private int sweeps;

  /** Serves one search, which begins at this division. */
  RegroupingLoss(RegimeSolver solver, RunningLoss running, Division origin, int starts) {
    this.solver = solver;
    this.running = running;
    this.origin = origin;
    this.starts = starts;
    seen.add(origin.dates());
  }

  @Override
  public int periods() {
    return origin.dates().periods();
  }

  @Override
  public double of(Partition dates) {
    return solver.divide(dates, starts).optional().map(Division::ssr).orElse(Double.NaN);
  }

  @Override
  public double resolution() {
    return ROUNDING * origin.ssr();
  }

  @Override
  public double[] additions(Partition held, int minLength) {
    Division division = solver.divide(held, starts).required();
    double[] losses = DateLoss.blank(periods());
    for (Regime regime : division.regimes()) {
      double[] changes = running.changes(regime);
      for (int date = regime.from(); date < regime.to(); date++) {
        losses[date] = division.ssr() + changes[date];
      }
    }
    return losses;
  }

  @Override
  public Partition sweep(Partition start, int minLength, Placer placer) {
    Division division = solver.divide(start, starts).required();
    sweeps++;
    for (int b = 0; b < start.breaks() && sweeps <= MOST_SWEEPS; b++) {
      Regime before = division.regime(b);
      Regime after = division.regime(b + 1);
      int date = placer.place(b, before.from(), after.to(), running.profile(before, after));
      Partition moved = division.dates().without(b).with(date);
      if (seen.add(moved)) {
        division = solver.divide(moved, starts).optional().orElse(division);
      }
    }
    return division.dates();
  }
}
