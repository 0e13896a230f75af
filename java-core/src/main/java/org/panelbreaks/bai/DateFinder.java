package org.panelbreaks.bai;

import java.util.List;
import java.util.function.ToDoubleBiFunction;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.Scored;

/** A method's rule for the dates at which its statistics are computed. */
interface DateFinder {
  /** The dates of no break, of one, and so on, for as long as any can be fitted. */
  List<Scored> best(int mostBreaks);

  /** The best further date in one regime, or a negative number if it has no room. */
  int within(Partition held, int regime);

  /** F(l+1|l) with its date. Both are blank where no regime has room. */
  record Further(int date, double statistic) {}

  /**
   * The largest of the statistics at each regime's best further date.
   *
   * @param statistic of one break among some dates, given its place
   */
  default Further further(Partition held, ToDoubleBiFunction<Partition, Integer> statistic) {
    Further best = new Further(Tables.NONE, Double.NaN);
    for (int regime = 0; regime < held.regimes(); regime++) {
      int date = within(held, regime);
      double value = date < 0 ? Double.NaN : statistic.applyAsDouble(held.with(date), regime);
      if (value > best.statistic() || (best.date() < 0 && !Double.isNaN(value))) {
        best = new Further(date, value);
      }
    }
    return best;
  }
}
