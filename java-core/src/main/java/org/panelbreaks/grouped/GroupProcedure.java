package org.panelbreaks.grouped;

import org.panelbreaks.common.BreakProcedure;

/**
 * The arguments that grouped and regrouped breaks share.
 *
 * @param <P> the procedure's own type
 */
public abstract class GroupProcedure<P extends GroupProcedure<P>> extends BreakProcedure<P> {
  /** Fixes the number of groups. */
  public final P withGroups(int count) {
    return with("groups", count);
  }

  /** The most groups to try where their number is chosen. */
  public final P withMaxGroups(int count) {
    return with("max_groups", count);
  }

  /** The number of groupings that the search starts from. */
  public final P withStarts(int count) {
    return with("starts", count);
  }

  /** The rule for the number of groups. */
  public final P withCriterion(CountRule rule) {
    return with("criterion", rule);
  }
}
