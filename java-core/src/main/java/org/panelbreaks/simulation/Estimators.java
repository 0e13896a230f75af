package org.panelbreaks.simulation;

import org.panelbreaks.cce.CceBreaks;
import org.panelbreaks.common.CommonBreaks;
import org.panelbreaks.effects.EffectBreaks;
import org.panelbreaks.grouped.GroupedBreaks;
import org.panelbreaks.grouped.RegroupedBreaks;
import org.panelbreaks.inference.Estimator;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;

/** The estimators, by the names of the functions that R and Python users call. */
public final class Estimators {
  private Estimators() {}

  /** The estimator behind a function such as {@code common_breaks}, with these arguments. */
  public static Estimator named(String function, Options options) {
    switch (function) {
      case "common_breaks":
        return CommonBreaks.withDefaults().with(options);
      case "cce_breaks":
        return CceBreaks.withDefaults().with(options);
      case "effect_breaks":
        return EffectBreaks.withDefaults().with(options);
      case "grouped_breaks":
        return GroupedBreaks.withDefaults().with(options);
      case "regrouped_breaks":
        return RegroupedBreaks.withDefaults().with(options);
      default:
        throw new PanelException("There is no estimator named \"" + function + "\".");
    }
  }
}
