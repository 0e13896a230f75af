package org.panelbreaks.moments;

/** The fixed effects of a model, and how each is removed. */
public enum Effects {
  /** Levels, with an intercept that breaks if the formula has one. */
  NONE,
  /** First differences. */
  UNIT,
  /** Levels, centred within each group and period. */
  TIME,
  /** First differences, centred within each group and period. */
  TWOWAY;

  public boolean differenced() {
    return this == UNIT || this == TWOWAY;
  }

  public boolean centred() {
    return this == TIME || this == TWOWAY;
  }
}
