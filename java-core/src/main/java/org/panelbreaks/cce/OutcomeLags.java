package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.panel.Term;

/**
 * The exogenous columns that are plain lags of the outcome, or of its level where the outcome is a
 * difference. They count among the instruments, or among the regressors where there are none.
 *
 * @param complete whether every lagged outcome among the regressors is one of them
 */
record OutcomeLags(List<Lag> lags, boolean complete) implements Serializable {
  /** A lag that was stored in single precision differs by less than this share of its size. */
  private static final double ROUNDING = 1e-6;

  /** One column, which is the outcome or its level so many periods back. */
  record Lag(int column, int periods, boolean ofLevel) implements Serializable {}

  /** A term may only hold a lag, as l(y):x does, so the data decide. */
  static OutcomeLags of(CceSample sample) {
    Schema model = sample.model();
    List<Field> exogenous = model.hasInstruments() ? model.instruments() : model.regressors();
    List<String> lagged =
        Requirements.names(
            model.regressors().stream().filter(x -> x.term().isLaggedOutcome()).toList());
    List<Lag> lags = new ArrayList<>();
    for (int j = 0; j < exogenous.size(); j++) {
      Term term = exogenous.get(j).term();
      boolean ofLevel = term.outcomeLag() == 0;
      Lag lag = new Lag(j, ofLevel ? term.levelLag() : term.outcomeLag(), ofLevel);
      if (lagged.contains(term.name()) && isPlain(sample, lag, exogenous.get(j).magnitude())) {
        lags.add(lag);
      }
    }
    boolean complete = lags.size() == lagged.size();
    return new OutcomeLags(complete ? lags : List.of(), complete);
  }

  private static boolean isPlain(CceSample sample, Lag lag, double magnitude) {
    UsableRows rows = sample.rows();
    CceSample.UnitTerms mismatches =
        (unit, sums) -> {
          double[] values = unit.exogenous()[lag.column()];
          for (int row = lag.periods(); row < unit.rows(); row++) {
            int back = row - lag.periods();
            if (rows.position(unit.time()[row]) - rows.position(unit.time()[back])
                == lag.periods()) {
              double before = lag.ofLevel() ? values[row - 1] / unit.root(row - 1) : 0;
              double gap = values[row] / unit.root(row) - before - unit.y()[back] / unit.root(back);
              sums[0] += Math.abs(gap) > ROUNDING * magnitude ? 1 : 0;
            }
          }
        };
    return sample.sum(1, mismatches)[0] == 0;
  }

  boolean hasLevels() {
    return lags.stream().anyMatch(Lag::ofLevel);
  }
}
