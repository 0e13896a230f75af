package org.panelbreaks.inference;

import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;

/** An immutable procedure that fits a panel. Bad input throws a {@code PanelException}. */
public interface Estimator {
  Fit fit(Panel panel, Run run, Detail detail);

  /** The whole fit, on all cores. */
  default Fit fit(Panel panel) {
    return fit(panel, Run.onAllCores(), Detail.FULL);
  }
}
