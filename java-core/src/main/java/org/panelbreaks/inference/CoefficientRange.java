package org.panelbreaks.inference;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.panelbreaks.inference.Tables.Estimate;

/** How one coefficient ranges over the regimes. Those where it has no value do not count. */
public record CoefficientRange(int group, String variable, List<Interval> path) {
  /** One for each group and variable of these estimates, in their order. */
  public static List<CoefficientRange> of(List<Estimate> estimates) {
    Map<List<Object>, CoefficientRange> ranges = new LinkedHashMap<>();
    for (Estimate row : estimates) {
      ranges
          .computeIfAbsent(
              List.of(row.group(), row.variable()),
              key -> new CoefficientRange(row.group(), row.variable(), new ArrayList<>()))
          .path
          .add(row.value());
    }
    return List.copyOf(ranges.values());
  }

  /**
   * The lowest value of a part of the estimates for a share of 0, the median for 0.5, and so on.
   */
  public double quantile(ToDoubleFunction<Interval> part, double share) {
    double[] sorted =
        path.stream().mapToDouble(part).filter(v -> !Double.isNaN(v)).sorted().toArray();
    double place = share * (sorted.length - 1);
    return sorted.length == 0
        ? Double.NaN
        : (sorted[(int) Math.floor(place)] + sorted[(int) Math.ceil(place)]) / 2;
  }
}
