package org.panelbreaks.simulation;

import org.panelbreaks.catalogue.Catalogue;
import org.panelbreaks.inference.Estimator;
import org.panelbreaks.panel.Options;

/** The estimators, by the names of the functions that R and Python users call. */
public final class Estimators {
  private Estimators() {}

  /** The estimator behind a function such as {@code common_breaks}, with these arguments. */
  public static Estimator named(String function, Options options) {
    return Catalogue.named(function, options);
  }
}
