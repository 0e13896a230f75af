package org.panelbreaks.inference;

import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;

/** An immutable procedure that fits a panel. Bad input throws a {@code PanelException}. */
public interface Estimator {
  /** Fits a panel in memory. */
  Fit fit(Panel panel, Run run, Detail detail);

  /** Fits the data of any source, if this is a {@link SourceEstimator}. */
  default Fit fit(UnitSource source, Run run, Detail detail) {
    throw new PanelException(
        "This estimator fits only a Panel in memory. Give it one, or implement SourceEstimator.");
  }

  /** The whole fit, on all cores. */
  default Fit fit(Panel panel) {
    return fit(panel, Run.onAllCores(), Detail.FULL);
  }
}
