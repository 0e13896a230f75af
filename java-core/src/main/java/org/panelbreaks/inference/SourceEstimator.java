package org.panelbreaks.inference;

import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;

/** An estimator that reads its data only through passes, so they may live anywhere. */
public interface SourceEstimator extends Estimator {
  @Override
  Fit fit(UnitSource source, Run run, Detail detail);

  @Override
  default Fit fit(Panel panel, Run run, Detail detail) {
    return fit(MemorySource.of(panel), run, detail).gathered();
  }
}
