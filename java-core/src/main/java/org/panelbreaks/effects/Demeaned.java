package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Run;

/**
 * A panel's equations and instruments, free of period effects.
 *
 * <p>Each is centred on the units that have it. Centring the levels once would do in a balanced
 * panel, but with gaps it turns the entry and exit of units into changes for all the others.
 */
final class Demeaned {
  private final UnitSource source;
  private final Run run;
  private final UnitSample sample;
  private final SeparatedRegressors basis;
  private final List<Field> variables;
  private final List<PeriodUnits> sets;
  private final Map<PeriodUnits, Integer> places = new HashMap<>();
  private final List<Equation> differences = new ArrayList<>();
  private final List<Equation> levels = new ArrayList<>();

  /** By the fields that a row needs: those fields, centred, by place among the sets. */
  private final Map<List<Field>, Centred[][]> centred = new HashMap<>();

  /** By an instrument's rows: which pairs of its sets and the equations' share a unit. */
  private final Map<Kept<TileUse>, BitSet> meetings = new IdentityHashMap<>();

  private Demeaned(UnitSource source, UnitSample sample, SeparatedRegressors basis, Run run) {
    this.basis = basis;
    this.source = source;
    this.sample = sample;
    this.run = run;
    variables = Stream.concat(basis.fields().stream(), Stream.of(schema().outcome())).toList();
    sets = setsOf(sample.cells());
    sets.forEach(set -> places.put(set, places.size()));
    centred.put(variables, Centred.of(sets, variables, source, run));
    Arrays.stream(centred.get(variables))
        .map(Equation::new)
        .filter(equation -> equation.count() > 1)
        .forEach(equation -> (equation.differenced() ? differences : levels).add(equation));
  }

  /** Refuses variables that the effects or the others absorb, and separates near copies. */
  static Demeaned of(UnitSource source, EffectSettings settings, Run run) {
    List<Field> written = source.schema().regressors();
    Demeaned data =
        new Demeaned(
            source, UnitSample.of(source, run), SeparatedRegressors.asWritten(written), run);
    SeparatedRegressors basis =
        SeparatedRegressors.of(written, Checks.requireVariation(data, settings));
    return basis.fields().equals(written) ? data : new Demeaned(source, data.sample, basis, run);
  }

  /** Whether a column is of its own period, so that a row which lacks it serves for nothing. */
  static boolean isPlain(Field field) {
    return !field.term().shifted() && field.term().outcomeLag() == 0;
  }

  /** The slopes of the regressors as the user wrote them, given those fitted to these data. */
  SlopeEstimate asWritten(SlopeEstimate fitted) {
    return basis.restore(fitted);
  }

  /** Each period's level and, where it follows another, its difference. */
  private List<PeriodUnits> setsOf(Kept<TileUse> cells) {
    List<PeriodUnits> all = new ArrayList<>();
    for (int t = 0; t < schema().periodCount(); t++) {
      all.add(new PeriodUnits(cells, t, false));
      if (schema().periods().follows(t)) {
        all.add(new PeriodUnits(cells, t, true));
      }
    }
    return all;
  }

  /** The data of the units that have every period. */
  Demeaned withoutGaps() {
    int[] periods = levels.stream().mapToInt(Equation::period).toArray();
    return hasGaps() ? new Demeaned(source, sample.having(periods, source, run), basis, run) : this;
  }

  boolean hasGaps() {
    return levels.stream().anyMatch(level -> level.count() < size());
  }

  UnitSource source() {
    return source;
  }

  Schema schema() {
    return source.schema();
  }

  Run run() {
    return run;
  }

  ColumnSums sums() {
    return new ColumnSums(source, run);
  }

  UnitSample sample() {
    return sample;
  }

  /** The number of units. */
  int size() {
    return sample.size();
  }

  /** The number of regressors, which is also the outcome's place among the variables. */
  int regressors() {
    return variables.size() - 1;
  }

  String name(int variable) {
    return variables.get(variable).name();
  }

  List<Equation> differences() {
    return differences;
  }

  List<Equation> levels() {
    return levels;
  }

  /**
   * A variable as an instrument; empty where it is absent or the same for all units. A row that
   * lacks only a lag, as a unit's first does, still serves.
   */
  Optional<Centred> instrument(int variable, int period, boolean differenced) {
    Integer place = places.get(new PeriodUnits(sample.cells(), period, differenced));
    if (place == null) {
      return Optional.empty();
    }
    Field own = variables.get(variable);
    List<Field> needed = variables.stream().filter(v -> v == own || isPlain(v)).toList();
    Centred[][] all =
        centred.computeIfAbsent(
            needed, key -> Centred.of(setsOf(sample.rowsWith(key, source, run)), key, source, run));
    Centred values = all[place][needed.indexOf(own)];
    // The equation's own column, where it is the same, spares the passes a second one.
    Centred inEquation = centred.get(variables)[place][variable];
    return Optional.of(values.count() == inEquation.count() ? inEquation : values)
        .filter(Centred::varies);
  }

  /** Whether any unit has both the instrument and the equation. */
  boolean meet(Centred instrument, Equation equation) {
    PeriodUnits units = instrument.units();
    int place = places.get(new PeriodUnits(sample.cells(), units.period(), units.differenced()));
    return instrument.count() + equation.count() > size()
        || meetings
            .computeIfAbsent(
                units.cells(), cells -> PeriodUnits.meetings(setsOf(cells), sets, source, run))
            .get(place * sets.size() + places.get(equation.units()));
  }
}
