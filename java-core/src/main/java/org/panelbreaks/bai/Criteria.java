package org.panelbreaks.bai;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.panelbreaks.search.DateSearch;
import org.panelbreaks.search.Partition;

/**
 * Yao's BIC and the criterion of Liu, Wu and Zidek, as Bai and Perron (2003) state them, with the
 * rows for the sample size. Slopes, dates and the units' effects that a break adds all count.
 */
record Criteria(double bic, double lwz) {
  /** Liu, Wu and Zidek's own constants, c0 and 2 + delta0. */
  private static final double LWZ_FACTOR = 0.299;

  private static final double LWZ_POWER = 2.1;

  static Criteria of(TestedModel model, Partition dates) {
    double rows = model.data().rows().usedRows();
    double shifted = model.unitEffects(dates) - model.unitEffects(model.data().none());
    double count = model.roles(dates.breaks()).slopes() + dates.breaks() + shifted;
    double ssr = model.fit(dates).loss();
    double size = StrictMath.log(rows);
    return new Criteria(
        StrictMath.log(ssr / rows) + count * size / rows,
        rows > count
            ? StrictMath.log(ssr / (rows - count))
                + count * LWZ_FACTOR * StrictMath.pow(size, LWZ_POWER) / rows
            : Double.NaN);
  }

  /** The number of breaks with the least value, from a list by number of breaks. */
  static int least(List<Criteria> all, ToDoubleFunction<Criteria> criterion) {
    return Math.max(
        0, DateSearch.least(all.stream().mapToDouble(criterion).toArray(), 0, all.size(), 0));
  }
}
