package org.panelbreaks.effects;

import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.panel.Variable;

/** A variable's level or difference in one period, less its mean; zero for a unit that lacks it. */
final class Centred implements ByUnit {
  /** A column whose range is this small beside its levels holds only rounding error. */
  private static final double ROUNDING = 1e-14;

  private final double[] now;
  private final double[] before;
  private final int[] units;
  private final boolean[] present;
  private final double mean;
  private final boolean varies;

  /** Whether every unit of the panel has a value, so that the chunks are runs of its arrays. */
  private final boolean whole;

  /** Takes the panel's index of each unit, and whether the unit has the value. */
  Centred(Variable variable, int period, boolean differenced, int[] units, boolean[] present) {
    this.units = units;
    this.present = present;
    now = variable.at(period);
    before = differenced ? variable.at(period - 1) : null;
    int count = 0;
    double sum = 0;
    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < units.length; i++) {
      if (present[i]) {
        double value = raw(units[i]);
        count++;
        sum += value;
        least = value < least ? value : least;
        most = value > most ? value : most;
      }
    }
    mean = sum / count;
    varies = most - least > ROUNDING * variable.magnitude();
    whole = count == now.length;
  }

  /** Whether it differs between units. If not, it is zero for all. */
  boolean varies() {
    return varies;
  }

  @Override
  public void write(Chunk chunk, double[] into) {
    int from = chunk.from();
    int length = chunk.length();
    if (!varies || !whole) {
      for (int i = 0; i < length; i++) {
        into[i] = varies && present[from + i] ? raw(units[from + i]) - mean : 0;
      }
      return;
    }
    System.arraycopy(now, from, into, 0, length);
    if (before != null) {
      // The JIT vectorises a loop only if all its arrays share one index.
      System.arraycopy(before, from, chunk.spare(), 0, length);
      Lanes.add(into, -1, chunk.spare(), length);
    }
    Lanes.shift(into, -mean, length);
  }

  private double raw(int unit) {
    return before == null ? now[unit] : now[unit] - before[unit];
  }
}
