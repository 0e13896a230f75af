package org.panelbreaks.cce;

import java.util.List;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Run;

/**
 * Dates common breaks by each unit's own least-squares regression, for estimators that need no
 * more. Every regressor breaks, and a unit's intercept does not. The model's instruments play no
 * part, nor does a unit too short for its regression.
 *
 * <p>An instance keeps its answers, and serves one thread at a time.
 */
public final class UnitDating {
  private final CceSample sample;
  private final CceDating dating;

  private UnitDating(CceSample sample, int minLength) {
    this.sample = sample;
    SlopeLayout slopes = SlopeLayout.allBreaking(sample.model().regressors().size());
    dating = new CceDating(new CceLoss(sample, slopes, false), minLength);
  }

  /**
   * Prepares the search.
   *
   * @param model the source's fields to regress; its intercept stands for a constant per unit
   * @param minLength the shortest regime, in periods that have usable rows; at least 1
   */
  public static UnitDating of(UnitSource source, Schema model, int minLength, Run run) {
    return new UnitDating(
        CceSample.of(source, model.withInstruments(List.of()), false, false, run), minLength);
  }

  /**
   * The best dates for this many breaks, as the panel's periods. Null where there is no room for
   * them, or no unit is long enough.
   */
  public int[] best(int breaks) {
    return sample.unitCount() == 0 || breaks > dating.mostBreaks()
        ? null
        : sample.panelPeriods(dating.best(breaks).partition().dates());
  }
}
