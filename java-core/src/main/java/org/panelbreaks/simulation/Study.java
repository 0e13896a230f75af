package org.panelbreaks.simulation;

import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;

/**
 * The checked arguments of {@code monte_carlo}.
 *
 * @param cells by setup; the cells of one setup are fitted to the same panels
 */
record Study(List<List<Cell>> cells, int reps, long seed, Detail detail) {

  /** Gives a frequency near 95% a Monte Carlo error of 1.5 points. */
  private static final int DEFAULT_REPS = 200;

  /** About as many as a design scores, for the estimate of memory. */
  private static final int USUAL_METRICS = 16;

  private static final List<String> SETUP = List.of("design", "n", "t", "sigma", "true_breaks");
  private static final List<String> FITTING = List.of("method", "estimator");

  static Study of(Options arguments, Options options) {
    List<String> known = new ArrayList<>(List.of("reps", "seed", "diagnostics"));
    known.addAll(SETUP);
    known.addAll(FITTING);
    arguments.requireOnly("monte_carlo", known);
    int reps = arguments.integer("reps", DEFAULT_REPS, 1);
    List<Options> setups = grid(arguments, SETUP);
    List<Options> fittings = grid(arguments, FITTING);
    long replications = (long) setups.size() * fittings.size() * reps;
    String remedy = "Lower `reps`, or split the cells over several calls.";
    Limits.requireAtMost(replications, Integer.MAX_VALUE, "replications in all", remedy);
    Limits.requireMemory(
        (double) replications * USUAL_METRICS * Double.BYTES,
        "A study of " + replications + " replications in all",
        remedy);
    List<List<Cell>> cells = new ArrayList<>();
    for (Options one : setups) {
      Setup setup = Setup.of(one);
      cells.add(fittings.stream().map(fitting -> Cell.of(setup, fitting, options)).toList());
    }
    Detail detail = arguments.flag("diagnostics", false) ? Detail.FULL : Detail.ESTIMATES;
    return new Study(cells, reps, arguments.seed(), detail);
  }

  /** An argument's one value or several. */
  static List<?> values(Options arguments, String name) {
    return arguments.raw(name) instanceof List<?> many ? many : List.of(arguments.raw(name));
  }

  /** Every combination of the given arguments' distinct values; the last varies fastest. */
  private static List<Options> grid(Options arguments, List<String> names) {
    List<Options> grid = List.of(Options.none());
    for (String name : names.stream().filter(arguments::has).toList()) {
      List<?> values = values(arguments, name).stream().distinct().toList();
      if (values.isEmpty() || values.stream().anyMatch(value -> value == null)) {
        throw new PanelException(
            "`" + name + "` is empty or has a missing value. Give one value or several.");
      }
      grid =
          grid.stream()
              .flatMap(partial -> values.stream().map(value -> partial.with(name, value)))
              .toList();
    }
    return grid;
  }
}
