package org.panelbreaks.gateway;

import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.Signature;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.views.Transform;

/** What the effects in a formula of fixest's form, {@code y ~ x | unit + time}, do to a call. */
final class FormulaEffects {
  private FormulaEffects() {}

  /**
   * The options with these effects, removed as fixest removes them unless the call says otherwise.
   *
   * @param effects "unit" or "twoway"; null where the formula names none
   */
  static Options applied(String effects, Signature signature, Options options) {
    if (effects == null) {
      return options;
    }
    if (!signature.arguments().contains("effects")) {
      throw new PanelException(
          signature.name()
              + " deals with the effects in its own way. Drop them from the formula, and list any"
              + " instruments after one bar, the exogenous regressors included.");
    }
    if (options.has("effects") && !effects.equals(options.raw("effects"))) {
      throw options.refusal("effects", "left out, or \"" + effects + "\" as the formula has it");
    }
    boolean within =
        signature.arguments().contains("transform")
            && !options.has("transform")
            && !Options.spelling(Method.PUBLISHED).equals(options.raw("method"));
    Options set = options.with("effects", effects);
    return within ? set.with("transform", Transform.WITHIN) : set;
  }
}
