package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

/**
 * A panel's equations and instruments, free of period effects.
 *
 * <p>Each is centred on the units that have it. Centring the levels once would do in a balanced
 * panel, but with gaps it turns the entry and exit of units into changes for all the others.
 */
final class Demeaned {
  private final Panel panel;
  private final Run run;
  private final List<Variable> variables;
  private final int[] units;
  private final boolean dropsGaps;
  private final boolean[][] complete;
  private final List<Equation> differences;
  private List<Equation> levels;
  private final Map<Integer, boolean[][]> instrumentCells = new HashMap<>();
  private final Map<Key, Optional<MomentInstrument>> instruments = new HashMap<>();

  private record Key(int variable, int period, boolean differenced) {}

  private Demeaned(Panel panel, boolean[][] cells, int[] units, boolean dropsGaps, Run run) {
    this.dropsGaps = dropsGaps;
    this.panel = panel;
    this.run = run;
    this.units = units;
    variables = variables(panel);
    complete = ofUnits(cells);
    differences = equations(true);
  }

  /** The data of the units that share a difference with some other unit. */
  static Demeaned of(Panel panel, Run run) {
    boolean[][] cells = panel.sharedCellsWith(variables(panel));
    boolean[] used = new boolean[panel.unitCount()];
    boolean[] last = null;
    for (int t = 1; t < cells.length; t++) {
      boolean[] both = both(cells[t], cells[t - 1]);
      if (both != last && panel.periods().follows(t) && count(both) > 1) {
        last = both;
        for (int i = 0; i < used.length; i++) {
          used[i] |= both[i];
        }
      }
    }
    int[] units = Indices.where(used.length, i -> used[i]);
    return new Demeaned(panel, cells, units, false, run);
  }

  /** The data of the units that have every period. */
  Demeaned withoutGaps() {
    List<Equation> gapped = levels().stream().filter(level -> level.count() < size()).toList();
    int[] whole =
        Indices.select(
            units, i -> gapped.isEmpty() || gapped.stream().allMatch(level -> level.present()[i]));
    return whole.length == units.length
        ? this
        : new Demeaned(panel, panel.sharedCellsWith(variables), whole, true, run);
  }

  private static List<Variable> variables(Panel panel) {
    List<Variable> all = new ArrayList<>(panel.regressors());
    all.add(panel.outcome());
    return all;
  }

  Panel panel() {
    return panel;
  }

  Run run() {
    return run;
  }

  /** Whether units were left out for having a gap. */
  boolean dropsGaps() {
    return dropsGaps;
  }

  /** The number of units. */
  int size() {
    return units.length;
  }

  /** The panel's index of each unit. */
  int[] units() {
    return units;
  }

  /** The number of regressors, which is also the outcome's place among the variables. */
  int regressors() {
    return variables.size() - 1;
  }

  List<Equation> differences() {
    return differences;
  }

  List<Equation> levels() {
    if (levels == null) {
      levels = equations(false);
    }
    return levels;
  }

  /** A variable as an instrument; empty where it is absent or the same for all units. */
  Optional<MomentInstrument> instrument(int variable, int period, boolean differenced) {
    if (differenced && !panel.periods().follows(period)) {
      return Optional.empty();
    }
    return instruments.computeIfAbsent(new Key(variable, period, differenced), this::newInstrument);
  }

  private Optional<MomentInstrument> newInstrument(Key key) {
    boolean[][] cells = instrumentCells.computeIfAbsent(key.variable(), this::cellsAsInstrument);
    boolean[] present = present(cells, key.period(), key.differenced());
    Centred values =
        (key.differenced() ? differences : levels())
            .stream()
                .filter(equation -> equation.period() == key.period())
                .filter(equation -> Arrays.equals(equation.present(), present))
                .map(equation -> equation.columns()[key.variable()])
                .findFirst()
                .orElseGet(() -> centred(key, present));
    return values.varies()
        ? Optional.of(new MomentInstrument(key.period(), key.differenced(), values, present))
        : Optional.empty();
  }

  /** A row that lacks only a lag, as a unit's first does, still serves as an instrument. */
  private boolean[][] cellsAsInstrument(int variable) {
    List<Variable> needed = new ArrayList<>(List.of(variables.get(variable)));
    variables.stream()
        .filter(other -> !other.term().shifted() && other.term().outcomeLag() == 0)
        .forEach(needed::add);
    return ofUnits(panel.sharedCellsWith(needed));
  }

  private List<Equation> equations(boolean differenced) {
    return run.map(complete.length, t -> equation(t, differenced)).stream()
        .flatMap(Optional::stream)
        .toList();
  }

  private Optional<Equation> equation(int period, boolean differenced) {
    if (differenced && !panel.periods().follows(period)) {
      return Optional.empty();
    }
    boolean[] present = present(complete, period, differenced);
    int count = count(present);
    if (count < 2) {
      return Optional.empty();
    }
    Centred[] columns = new Centred[variables.size()];
    Arrays.setAll(columns, v -> centred(new Key(v, period, differenced), present));
    return Optional.of(new Equation(period, differenced, columns, present, count));
  }

  private Centred centred(Key key, boolean[] present) {
    return new Centred(
        variables.get(key.variable()), key.period(), key.differenced(), units, present);
  }

  private boolean[][] ofUnits(boolean[][] cells) {
    if (units.length == panel.unitCount()) {
      return cells;
    }
    boolean[][] kept = new boolean[cells.length][units.length];
    for (int t = 0; t < cells.length; t++) {
      for (int i = 0; i < units.length; i++) {
        kept[t][i] = cells[t][units[i]];
      }
    }
    return kept;
  }

  private static boolean[] present(boolean[][] cells, int period, boolean differenced) {
    return differenced ? both(cells[period], cells[period - 1]) : cells[period];
  }

  private static boolean[] both(boolean[] first, boolean[] second) {
    if (first == second) {
      return first;
    }
    boolean[] both = new boolean[first.length];
    for (int i = 0; i < both.length; i++) {
      both[i] = first[i] & second[i];
    }
    return both;
  }

  static int count(boolean[] flags) {
    int count = 0;
    for (boolean flag : flags) {
      count += flag ? 1 : 0;
    }
    return count;
  }
}
