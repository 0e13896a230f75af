package org.panelbreaks.inference;

import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;

/** An immutable procedure that fits a panel. Bad input throws a {@code PanelException}. */
public interface Estimator {
  /** Fits the data of any source. */
  Fit fit(UnitSource source, Run run, Detail detail);

  /** Fits a panel in memory. */
  default Fit fit(Panel panel, Run run, Detail detail) {
    return fit(MemorySource.of(panel), run, detail);
  }

  /** The whole fit, on all cores. */
  default Fit fit(Panel panel) {
    return fit(panel, Run.onAllCores(), Detail.FULL);
  }
}
