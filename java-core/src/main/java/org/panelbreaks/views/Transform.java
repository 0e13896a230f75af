package org.panelbreaks.views;

/** How unit effects and the errors' persistence are taken out of the data. */
public enum Transform {
  /** Changes from one period to the next. A gap drops the equation. */
  DIFFERENCE,
  /** Deviations from each unit's mean. */
  WITHIN,
  /** Feasible GLS, with one AR(1) coefficient for all units and a variance for each. */
  EFFICIENT
}
