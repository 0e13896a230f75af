package org.panelbreaks.moments;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Schema;

/**
 * One instrument of a period's equation.
 *
 * @param lagged whether it is the earlier period's value, which a differenced model adds
 */
public record Instrument(Field variable, boolean lagged) implements Serializable {
  /** The instruments as written, then in differences the lag of each one written plainly. */
  static List<Instrument> of(Schema schema, Effects effects, Regressors regressors) {
    List<Instrument> all = new ArrayList<>();
    if (schema.hasInstruments() && regressors.intercept() >= 0) {
      all.add(new Instrument(regressors.all().get(regressors.intercept()), false));
    }
    schema.instruments().forEach(variable -> all.add(new Instrument(variable, false)));
    for (Field variable : schema.instruments()) {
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
