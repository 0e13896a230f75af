package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.panelbreaks.numerics.Run;

/**
 * A table in long form, laid out by period and unit. Rows may come in any order, and NaN marks a
 * missing value. The codes of units and periods are read again for each {@link #column}, so they
 * must not change.
 *
 * <pre>{@code
 * Panel panel =
 *     Rows.of(Key.of("country", countries), "year", years)
 *         .outcome("growth", growth)
 *         .regressor("fdi", fdi)
 *         .layOut()
 *         .panel();
 * }</pre>
 */
public final class Rows {
  private final Panel panel;
  private final RowIndex index;
  private final List<Note> notes;
  private final Grouping secondClusters;

  private Rows(Part table, RowIndex index) {
    panel = table.panel();
    secondClusters = table.secondClusters();
    this.index = index;
    List<Note> omitted = table.omitted().notes();
    notes =
        Stream.of(
                IndexChecks.notes(panel.units(), panel.periods()), panel.periods().notes(), omitted)
            .flatMap(List::stream)
            .toList();
  }

  /**
   * Some whole clusters of a larger table, laid out.
   *
   * @param secondClusters may be null
   */
  public record Part(Panel panel, Grouping secondClusters, Omitted omitted) {}

  /** Starts a table from each row's unit and its code in {@code periods}, -1 where missing. */
  public static Builder of(Key unit, Periods periods, Column timeCodes) {
    return new Builder(unit, periods, timeCodes);
  }

  /** Starts a table whose time column holds numbers. */
  public static Builder of(Key unit, String timeName, double[] times) {
    List<Double> distinct = new ArrayList<>();
    Column codes = Key.encode(Key.boxed(times), distinct);
    TimeColumn time = TimeColumn.ofNumbers(timeName, Key.unboxed(distinct), null, null);
    return of(unit, time.calendar(unit, codes, Run.onAllCores()).periods(), codes);
  }

  /** Starts a table whose time column holds text, such as 2020-03-01 or 2020Q1. */
  public static Builder of(Key unit, String timeName, String[] times) {
    List<String> distinct = new ArrayList<>();
    Column codes = Key.encode(Arrays.asList(times), distinct);
    TimeColumn time = TimeColumn.ofText(timeName, distinct, null, null, null);
    return of(unit, time.calendar(unit, codes, Run.onAllCores()).periods(), codes);
  }

  /** Refuses a table with these counts, if one is past its limit. */
  public static void requireWithinLimits(
      Periods periods, long units, long rows, int regressors, int instruments) {
    String fewer = "A factor with many levels is the usual cause. Drop or merge some.";
    Limits.requireAtMost(periods.size(), Limits.PERIODS, "periods", Calendar.FINE_TIME);
    Limits.requireAtMost(regressors, Limits.REGRESSORS, "regressors", fewer);
    Limits.requireAtMost(instruments, Limits.INSTRUMENTS, "instruments", fewer);
    if (units >= 10 && rows >= 100 && periods.size() > 0.9 * rows) {
      throw new PanelException(
          String.format(
              "`%s` has %s periods in %s rows, so units hardly ever share a period. %s",
              periods.name(), periods.size(), rows, Calendar.FINE_TIME));
    }
  }

  public Panel panel() {
    return panel;
  }

  /** The units' clusters in a second way, or null. */
  public Grouping secondClusters() {
    return secondClusters;
  }

  /** Remarks on the time column's spacing, and on rows that could not be used. */
  public List<Note> notes() {
    return notes;
  }

  /** A value for each row, from one for each cell; NaN where a row has no unit or period. */
  public Column column(Cells cells) {
    return new Column() {
      @Override
      public int length() {
        return index.size();
      }

      @Override
      public void read(int from, int count, double[] into) {
        RowCells block = index.cells(count).select(from, count);
        for (int k = 0; k < count; k++) {
          into[k] = block.unit(k) < 0 ? Double.NaN : cells.get(block.period(k), block.unit(k));
        }
      }
    };
  }

  /** A reader of the rows' cells, for one thread. */
  public RowCells cells() {
    return index.cells(Column.BLOCK);
  }

  /** A value for each cell of the grid. */
  public interface Cells {
    double get(int period, int unit);
  }

  /** Collects a table's columns. Those that are equal share their storage. */
  public static final class Builder {
    /** Room beyond the columns, for the marks of usable rows and what a fit keeps by unit. */
    private static final int WORKING_COLUMNS = 2;

    private final Key unit;
    private final Periods periods;
    private final Column timeCodes;
    private final List<Input> regressors = new ArrayList<>();
    private final List<Input> instruments = new ArrayList<>();
    private final List<Input> knownFactors = new ArrayList<>();
    private Input outcome;
    private Input weights;
    private Key cluster;
    private Key secondCluster;
    private Key knownGroups;
    private boolean intercept = true;

    private record Input(Term term, Column values) {}

    private Builder(Key unit, Periods periods, Column timeCodes) {
      this.periods = periods;
      this.timeCodes = timeCodes;
      this.unit = checked(unit);
    }

    public Builder outcome(String name, Column values) {
      return outcome(Term.plain(name), values);
    }

    public Builder outcome(Term term, Column values) {
      outcome = input(term, values);
      return this;
    }

    public Builder outcome(String name, double[] values) {
      return outcome(name, Column.of(values));
    }

    public Builder regressor(Term term, Column values) {
      regressors.add(input(term, values));
      return this;
    }

    public Builder regressor(String name, double[] values) {
      return regressor(Term.plain(name), Column.of(values));
    }

    /** Adds to the whole list of instruments, which includes the exogenous regressors. */
    public Builder instrument(Term term, Column values) {
      instruments.add(input(term, values));
      return this;
    }

    public Builder instrument(String name, double[] values) {
      return instrument(Term.plain(name), Column.of(values));
    }

    /** Adds a series that is the same for all units, on which each has its own loading. */
    public Builder knownFactor(String name, Column values) {
      knownFactors.add(input(Term.plain(name), values));
      return this;
    }

    /** Whether the formula has an intercept, as it does by default. */
    public Builder intercept(boolean present) {
      intercept = present;
      return this;
    }

    public Builder weights(String name, Column values) {
      weights = input(Term.plain(name), values);
      return this;
    }

    public Builder cluster(Key key) {
      cluster = checked(key);
      return this;
    }

    public Builder secondCluster(Key key) {
      secondCluster = checked(key);
      return this;
    }

    public Builder knownGroups(Key key) {
      knownGroups = checked(key);
      return this;
    }

    /** Checks the table and lays it out, on all cores. */
    public Rows layOut() {
      return layOut(Run.onAllCores());
    }

    /** Checks the table and lays it out. */
    public Rows layOut(Run whole) {
      if (outcome == null) {
        throw new PanelException("The table has no outcome. Add one before laying it out.");
      }
      Limits.requireAtMost(unit.labels().size(), Limits.UNITS, "units", "Fit a sample of them.");
      requireWithinLimits(
          periods, unit.labels().size(), timeCodes.length(), regressors.size(), instruments.size());
      RowIndex index = new RowIndex(unit, periods, timeCodes, true);
      return new Rows(
          layOut(index, timeCodes.length() > Column.BLOCK ? whole : whole.serial()), index);
    }

    /**
     * Lays out a part of a table whose rows have no order. Checks of the whole are the caller's.
     */
    public Part layOutPart(Run run) {
      return layOut(new RowIndex(unit, periods, timeCodes, false), run);
    }

    private Part layOut(RowIndex index, Run run) {
      Map<Column, Term> distinct = distinctColumns();
      BitSet noCluster = new BitSet();
      Grouping clusters =
          cluster == null ? null : index.grouping(cluster, "cluster", noCluster, run);
      Map<Column, Variable> variables =
          variables(distinct, index, index.layout(clusters, run), run);
      Omissions omissions = new Omissions(index, unit.labels().name(), periods, run);
      Variable w = weights == null ? null : variable(weights, variables);
      omissions.checkWeights(w);
      if (cluster != null) {
        omissions.setAside(noCluster, cluster.labels().name());
      }
      Grouping second = grouping(secondCluster, "cluster", index, omissions, run);
      Grouping groups = grouping(knownGroups, "known group", index, omissions, run);
      Panel panel =
          new Panel(
              unit.labels(),
              periods,
              omissions.blank(variable(outcome, variables)),
              regressors.stream().map(input -> variable(input, variables)).toList(),
              instruments.stream().map(input -> variable(input, variables)).toList(),
              intercept,
              w,
              clusters,
              groups,
              index.size(),
              knownFactors.stream().map(input -> variable(input, variables)).toList());
      return new Part(panel, second, omissions.omitted());
    }

    /** Each unit's label, or null without a key. Rows that have no label are set aside. */
    private static Grouping grouping(
        Key key, String role, RowIndex index, Omissions omissions, Run run) {
      if (key == null) {
        return null;
      }
      BitSet unlabelled = new BitSet();
      Grouping grouping = index.grouping(key, role, unlabelled, run);
      omissions.setAside(unlabelled, key.labels().name());
      return grouping;
    }

    private Map<Column, Term> distinctColumns() {
      List<Input> inputs = new ArrayList<>(List.of(outcome));
      inputs.addAll(regressors);
      inputs.addAll(instruments);
      inputs.addAll(knownFactors);
      if (weights != null) {
        inputs.add(weights);
      }
      Map<Column, Term> distinct = new LinkedHashMap<>();
      for (Input input : inputs) {
        distinct.putIfAbsent(input.values(), input.term());
      }
      return distinct;
    }

    private static Map<Column, Variable> variables(
        Map<Column, Term> distinct, RowIndex index, Layout layout, Run run) {
      Limits.requireMemory(
          (double) layout.cells() * Double.BYTES * (distinct.size() + WORKING_COLUMNS),
          "A panel of "
              + Note.count(index.size(), "row")
              + " and "
              + Note.count(distinct.size(), "column"),
          "Use fewer units, periods or variables.");
      List<Column> columns = List.copyOf(distinct.keySet());
      List<Variable> made = index.scatter(List.copyOf(distinct.values()), columns, layout, run);
      Map<Column, Variable> variables = new HashMap<>();
      for (int k = 0; k < columns.size(); k++) {
        variables.put(columns.get(k), made.get(k));
      }
      return variables;
    }

    private static Variable variable(Input input, Map<Column, Variable> variables) {
      return variables.get(input.values()).as(input.term());
    }

    private Input input(Term term, Column values) {
      requireLength(term.name(), values);
      return new Input(term, values);
    }

    private Key checked(Key key) {
      requireLength(key.labels().name(), key.codes());
      return key;
    }

    private void requireLength(String name, Column values) {
      if (values.length() != timeCodes.length()) {
        throw new PanelException(
            String.format(
                "`%s` has %s, but `%s` has %s. Give every column one value for each row.",
                name, Note.count(values.length(), "value"), periods.name(), timeCodes.length()));
      }
    }
  }
}
