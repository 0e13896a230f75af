package org.panelbreaks.effects;

/**
 * A family of moments, each an instrument times a residual. Below, e is the residual, d a first
 * difference, q the breaks' MA order and r the regressors' delay. Numbers are Kruiniger's (2008).
 */
public enum MomentSet {
  /** dx(s) de(t) for s &lt; t - q + r: 2.20 and 3.2. The regressors may be predetermined. */
  LAGS,
  /** dx(s) de(t) for s &gt; t + q + r: 2.22 and 3.4. */
  LEADS,
  /** x(1) de(t): 2.23. */
  FIRST_LEVEL,
  /** dx(s) e(1): 2.25 and 3.4. */
  FIRST_EQUATION,
  /** x(s) de(t) for all s, which needs constant effects. */
  NO_BREAK,
  /** dy(s) de(t) for s &lt; t - 1 - q: 5.8. */
  OUTCOME_DIFFERENCES,
  /** y(s) de(t) for s &lt; t - 1 - q: 5.9, Arellano and Bond's moments. */
  OUTCOME_LEVELS;

  /** Whether the instruments come from the outcome rather than the regressors. */
  boolean ofOutcome() {
    return this == OUTCOME_DIFFERENCES || this == OUTCOME_LEVELS;
  }
}
