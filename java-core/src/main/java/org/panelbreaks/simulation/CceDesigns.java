package org.panelbreaks.simulation;

import static org.panelbreaks.simulation.CceDesign.Spread.DOUBLING;
import static org.panelbreaks.simulation.CceDesign.Spread.STEADY;
import static org.panelbreaks.simulation.CceDesign.Spread.WITH_REGRESSOR;
import static org.panelbreaks.simulation.Series.WHITE;

import java.util.List;
import org.panelbreaks.simulation.CceDesign.Errors;
import org.panelbreaks.simulation.CceDesign.Normal;
import org.panelbreaks.simulation.CceDesign.Regressor;

/** The designs of Baltagi, Feng and Kao (2019), named for their figures, and relatives of A2. */
final class CceDesigns {
  // Means and variances, as the table of these designs in docs/simulation.md has them.
  private static final Normal NONE = new Normal(0, 0);
  private static final Normal HALF = new Normal(0.5, 0.5);
  private static final Normal LOADING = new Normal(1, 0.2);
  private static final Normal SCATTER = new Normal(0, 0.04);
  private static final Normal SHIFT = new Normal(0.5, 0.04);
  private static final Series AR = Series.autoregressive(0.5);

  private static final Regressor X = new Regressor(HALF, HALF, 0, WHITE);
  private static final Errors COMMON = new Errors(LOADING, NONE, 0, 0.5, WHITE, STEADY);
  private static final Errors OWN = new Errors(NONE, NONE, 0, 0.5, WHITE, STEADY);
  private static final Errors SERIAL = new Errors(LOADING, NONE, 0, 0.5, AR, STEADY);

  private CceDesigns() {}

  static List<Design> all() {
    Normal centred = new Normal(0, 0.5);
    return List.of(
        new CceDesign("bfk-a1", SCATTER, X, OWN),
        new CceDesign("bfk-a2", SCATTER, X, COMMON),
        new CceDesign("bfk-a3", SCATTER, X, new Errors(LOADING, HALF, 0, 0.5, WHITE, STEADY)),
        new CceDesign(
            "bfk-a4", SCATTER, X, new Errors(new Normal(0.5, 0.2), NONE, 0, 0.5, WHITE, STEADY)),
        new CceDesign(
            "bfk-a5", SCATTER, new Regressor(HALF, new Normal(0.1, 0.1), 0, WHITE), COMMON),
        new CceDesign("bfk-f1", SCATTER, new Regressor(centred, centred, 0, WHITE), COMMON),
        new CceDesign("bfk-f2", SCATTER, new Regressor(HALF, NONE, 0.5, WHITE), OWN),
        new CceDesign(
            "bfk-iv",
            SHIFT,
            new Regressor(HALF, HALF, 1, WHITE),
            new Errors(LOADING, NONE, 0.5, 0.2, WHITE, STEADY)),
        new CceDesign("bfk-shift", SHIFT, X, COMMON),
        new CceDesign("bfk-scatter", new Normal(0, 0.25), X, COMMON),
        new CceDesign("bfk-serial", SCATTER, X, SERIAL),
        new CceDesign("bfk-serial-x", SCATTER, new Regressor(HALF, HALF, 0, AR), SERIAL),
        new CceDesign(
            "bfk-variance", SCATTER, X, new Errors(LOADING, NONE, 0, 0.5, WHITE, DOUBLING)),
        new CceDesign(
            "bfk-hetero", SCATTER, X, new Errors(LOADING, NONE, 0, 0.5, WHITE, WITH_REGRESSOR)));
  }
}
