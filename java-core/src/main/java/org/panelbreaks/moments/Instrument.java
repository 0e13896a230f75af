package org.panelbreaks.moments;

import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

/**
 * One instrument of a period's equation.
 *
 * @param lagged whether it is the earlier period's value, which a differenced model adds
 */
public record Instrument(Variable variable, boolean lagged) {
  /** The instruments as written, then in differences the lag of each one written plainly. */
  static List<Instrument> of(Panel panel, Effects effects, Regressors regressors) {
    List<Instrument> all = new ArrayList<>();
    if (panel.hasInstruments() && regressors.intercept() >= 0) {
      all.add(new Instrument(regressors.all().get(regressors.intercept()), false));
    }
    panel.instruments().forEach(variable -> all.add(new Instrument(variable, false)));
    for (Variable variable : panel.instruments()) {
      if (effects.differenced() && !variable.term().shifted()) {
        all.add(new Instrument(variable, true));
      }
    }
    return all;
  }

  public String name() {
    return lagged ? "l(" + variable.name() + ")" : variable.name();
  }
}
