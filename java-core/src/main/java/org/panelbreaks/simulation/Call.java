package org.panelbreaks.simulation;

import org.panelbreaks.catalogue.Catalogue;
import org.panelbreaks.panel.Options;

/**
 * How a design's panels are fitted: what a user would type.
 *
 * @param estimator the name in {@code monte_carlo}'s arguments and results, such as {@code pgmm}
 * @param function one of the {@link Catalogue}
 * @param options the function's arguments; the engine adds {@code method} and the user's own
 */
public record Call(String estimator, String function, Formula formula, Options options) {
  public static Call of(String estimator, String function, String formula, Options options) {
    return new Call(estimator, function, Formula.parse(formula), options);
  }

  /** Whether the function has this argument. */
  public boolean takes(String argument) {
    return Catalogue.signature(function).arguments().contains(argument);
  }
}
