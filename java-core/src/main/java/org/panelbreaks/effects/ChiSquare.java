package org.panelbreaks.effects;

import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Tails;

/** A test statistic with a chi-squared distribution under its null. */
record ChiSquare(double statistic, int df) {
  /**
   * The level at which a model is held to be wrong: the conventional 1%, as a fit has many tests.
   */
  static final double STRICT = 0.01;

  double pValue() {
    return Tails.chiSquared(statistic, df);
  }

  /** False where there is nothing to test. */
  boolean rejects(double level) {
    return pValue() < level;
  }

  /** False where there is nothing to test. */
  boolean passes(double level) {
    return pValue() >= level;
  }

  Tables.Test row(String name) {
    return new Tables.Test(1, Tables.NONE, name, statistic, df, pValue());
  }

  /** This test as a break, found by a search over so many dates. */
  Tables.Break asBreak(int date, int searched) {
    return new Tables.Break(
        1, date, statistic, Math.min(1, searched * pValue()), Tables.NONE, Tables.NONE);
  }
}
