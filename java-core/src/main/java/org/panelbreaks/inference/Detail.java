package org.panelbreaks.inference;

/** How much of a fit to compute. Dates, groups and estimates are the same either way. */
public enum Detail {
  /** What a simulation scores. Date sets, profiles, diagnostics and the predictor may be absent. */
  ESTIMATES,
  /** Every table. */
  FULL
}
