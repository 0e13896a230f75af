package org.panelbreaks.effects;

/**
 * One variable in one period, in levels or in differences, less its mean over units.
 *
 * @param values by unit; zero for a unit that lacks it
 */
record MomentInstrument(int period, boolean differenced, ByUnit values, boolean[] present) {
  /** Whether any unit has both this and the equation. */
  boolean meets(Equation equation) {
    for (int i = 0; i < present.length; i++) {
      if (present[i] && equation.present()[i]) {
        return true;
      }
    }
    return false;
  }
}
