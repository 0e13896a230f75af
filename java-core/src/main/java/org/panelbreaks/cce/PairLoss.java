package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.search.DateLoss;
import org.panelbreaks.search.Partition;

/**
 * The {@link CceLoss} of many pairs of dates in one pass. Only every {@code stride}-th period is a
 * date here, and its partitions count in such steps.
 */
record PairLoss(CceLoss loss, int stride) implements DateLoss {
  /** Fewer second dates are quicker one by one than in vector loops. */
  private static final int FEWEST_LANES = 8;

  @Override
  public int periods() {
    return loss.periods() / stride;
  }

  /** The same dates among all periods. */
  Partition inPeriods(Partition dates) {
    return Partition.of(loss.periods(), Indices.map(dates.dates(), date -> date * stride));
  }

  @Override
  public double of(Partition dates) {
    return loss.of(inPeriods(dates));
  }

  @Override
  public double resolution() {
    return loss.resolution();
  }

  /** Each of the partitions has one break. */
  @Override
  public List<double[]> additionsToEach(List<Partition> held, int minLength) {
    requireMemory();
    int[] firsts = held.stream().mapToInt(dates -> dates.date(0)).toArray();
    int steps = periods();
    Partition none = Partition.of(loss.periods());
    Pairs pairs = new Pairs(loss.model(), none, stride, firsts, minLength);
    double[] overlaps = loss.sample().sum(firsts.length * steps, pairs::addOverlaps);
    CceLoss.Profile single = loss.profile(none);
    double[][] losses = new double[firsts.length][];
    for (int k = 0; k < firsts.length; k++) {
      losses[k] = DateLoss.blank(steps);
      for (int second = firsts[k] + minLength; second <= steps - minLength; second++) {
        double apart = single.gains[firsts[k] * stride] + single.gains[second * stride];
        losses[k][second] = Math.max(0, single.ssr - apart + overlaps[k * steps + second]);
      }
    }
    return List.of(losses);
  }

  private record Pairs(
      CceLoss.GainModel model, Partition none, int stride, int[] firsts, int minLength)
      implements Serializable {

    /** Two breaks gain what each does alone, less an overlap if both fall among the unit's rows. */
    void addOverlaps(UnitSeries unit, double[] sums) {
      int[] time = unit.time();
      int steps = none.periods() / stride;
      int last = Math.min(time[time.length - 1] / stride, steps - minLength);
      UnitGains gains = null;
      UnitGains.Overlaps many = null;
      // From the last date back, so that every first date's partners come first.
      int[] rows = new int[Math.max(0, last - time[0] / stride)];
      Arrays.setAll(rows, lane -> unit.firstRow((last - lane) * stride));
      for (int k = 0; k < firsts.length; k++) {
        int count = last - firsts[k] - minLength + 1;
        if (firsts[k] * stride > time[0] && count > 0) {
          gains = gains == null ? model.of(unit, none, stride) : gains;
          many = many == null && count >= FEWEST_LANES ? gains.new Overlaps(rows) : many;
          int first = unit.firstRow(firsts[k] * stride);
          double[] together = count < FEWEST_LANES ? null : many.with(first, count);
          for (int lane = 0; lane < count; lane++) {
            sums[k * steps + last - lane] +=
                together == null ? gains.overlap(first, rows[lane]) : together[lane];
          }
        }
      }
    }
  }

  private void requireMemory() {
    SlopeLayout slopes = loss.model().slopes();
    int breaking = slopes.breaking().length;
    double perRow = breaking * (2.0 * slopes.regressors() + loss.sample().controlCount() + 1);
    Limits.requireMemory(
        8.0 * loss.sample().longest() * perRow * loss.sample().run().threads(),
        "Searching " + loss.periods() + " periods for two breaks in " + breaking + " slopes",
        "Name fewer regressors in `breaking`, or use fewer `threads`.");
  }
}
