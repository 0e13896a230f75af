package org.panelbreaks.search;

import java.util.function.IntToDoubleFunction;

/** What one regime costs, where a loss is the sum over its regimes. */
public interface RegimeCost {
  /**
   * The costs of the regimes that stop just before {@code end}, by their first period; NaN for one
   * that cannot be fitted. Each start is asked once, in descending order and with none skipped but
   * the latest few, so the function may keep running sums. It is done with before the next is made.
   */
  IntToDoubleFunction endingAt(int end);
}
