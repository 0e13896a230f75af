package org.panelbreaks.data;

import java.io.Serializable;
import org.panelbreaks.numerics.Run;

/**
 * One reading of the data. It may be sent to where the blocks are and run on each more than once,
 * so it is pure, and it and its result are serialisable.
 *
 * @param <S> what it makes of some blocks
 */
public interface Pass<S> extends Serializable {
  /** The run can be cancelled, and has spare threads where there are few blocks. */
  S over(UnitBlock block, Run run);

  /** Joins the results of earlier and later blocks. It may change and return the left one. */
  S merge(S left, S right);
}
