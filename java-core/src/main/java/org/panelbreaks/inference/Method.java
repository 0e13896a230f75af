package org.panelbreaks.inference;

/** How breaks are chosen. */
public enum Method {
  /** Breaks are kept by a test at a stated level, free of the data's units. */
  CALIBRATED,
  /** The paper's own procedure. */
  PUBLISHED
}
