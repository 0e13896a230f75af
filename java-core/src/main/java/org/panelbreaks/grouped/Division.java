package org.panelbreaks.grouped;

import java.util.List;
import org.panelbreaks.search.Partition;

/** A set of dates with each regime's grouping. */
record Division(Partition dates, List<Regime> regimes) {
  int breaks() {
    return dates.breaks();
  }

  Regime regime(int index) {
    return regimes.get(index);
  }

  double ssr() {
    return regimes.stream().mapToDouble(Regime::ssr).sum();
  }

  double equations() {
    return regimes.stream().mapToLong(Regime::equations).sum();
  }

  double designEffect() {
    return regimes.stream().mapToDouble(r -> r.designEffect() * r.equations()).sum() / equations();
  }
}
