package org.panelbreaks.search;

import java.util.Arrays;
import java.util.List;

/**
 * What a set of dates costs. A model need only say that; the other methods follow from it, and are
 * overridden where the model knows a faster way. Dates that cannot be fitted cost NaN.
 */
public interface DateLoss {
  int periods();

  /** The loss at these dates. */
  double of(Partition dates);

  /** The least difference between two losses that is not rounding error. */
  double resolution();

  /**
   * The loss with one more break, at each period. It is NaN where a regime would be shorter than
   * {@code minLength}.
   */
  default double[] additions(Partition held, int minLength) {
    double[] losses = blank(periods());
    for (int date = 1; date < losses.length; date++) {
      losses[date] = held.hasRoomFor(date, minLength) ? of(held.with(date)) : Double.NaN;
    }
    return losses;
  }

  /**
   * The {@link #additions} to each of several partitions, which may share a pass over the data.
   * Only those after a partition's last break are read.
   */
  default List<double[]> additionsToEach(List<Partition> held, int minLength) {
    return held.stream().map(dates -> additions(dates, minLength)).toList();
  }

  /** The loss without each break in turn. */
  default double[] removals(Partition dates) {
    double[] losses = new double[dates.breaks()];
    Arrays.setAll(losses, b -> of(dates.without(b)));
    return losses;
  }

  /** Of dates that cannot be fitted, marks the breaks whose removal brings a fit nearer. */
  default boolean[] culprits(Partition dates) {
    double[] losses = removals(dates);
    boolean[] marks = new boolean[losses.length];
    for (int b = 0; b < marks.length; b++) {
      marks[b] = !Double.isNaN(losses[b]);
    }
    return marks;
  }

  /** Decides where a break goes. */
  interface Placer {
    /**
     * Returns a date strictly between {@code from} and {@code to}, the break's neighbours.
     *
     * @param losses the loss with the break at each such date; the other entries mean nothing
     */
    int place(int index, int from, int to, double[] losses);
  }

  /** Lets each break be placed anew, from the first to the last, and returns where they went. */
  default Partition sweep(Partition start, int minLength, Placer placer) {
    Partition dates = start;
    for (int b = 0; b < start.breaks(); b++) {
      Partition held = dates.without(b);
      dates = held.with(placer.place(b, held.start(b), held.end(b), additions(held, minLength)));
    }
    return dates;
  }

  /** The cost of single regimes where the loss is their plain sum; otherwise null. */
  default RegimeCost byRegime() {
    return null;
  }

  /** A loss for each period, all NaN. */
  static double[] blank(int periods) {
    double[] losses = new double[periods];
    Arrays.fill(losses, Double.NaN);
    return losses;
  }
}
