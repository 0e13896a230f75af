package org.panelbreaks.common;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Schema;
import org.panelbreaks.fused.Moves;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Term;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.search.Partition;

/** Refuses a model that cannot be fitted even without a break, with the cause and the remedy. */
public final class ModelChecks {

  /** A round figure: a regressor with a smaller part in the combination is not named. */
  private static final double PART_OF_COLLINEARITY = 1e-6;

  private ModelChecks() {}

  static void ofFormula(Schema schema, BreakSettings settings, Regressors regressors) {
    ofFormula(schema, settings, regressors, settings.effects().differenced());
  }

  static void ofFormula(
      Schema schema, BreakSettings settings, Regressors regressors, boolean differenced) {
    String outcome = schema.outcome().name();
    if (schema.modelFields().stream().filter(v -> v.name().equals(outcome)).count() > 1) {
      throw new PanelException(
          "`"
              + outcome
              + "` is on both sides of the formula. Drop it on the right, or write l("
              + outcome
              + ") for its lag.");
    }
    if (differenced) {
      ofLaggedOutcome(schema);
    }
    if (schema.hasInstruments() && schema.instruments().size() < schema.regressors().size()) {
      throw new PanelException(
          "Too few instruments: "
              + Note.count(schema.instruments().size(), "instrument")
              + " for "
              + Note.count(schema.regressors().size(), "regressor")
              + ". List every instrument after the bar, the exogenous regressors included.");
    }
    if (regressors.breaking() == 0
        && (settings.fixedBreaks() > 0 || settings.request().keep().length > 0)) {
      throw new PanelException(
          "No regressor may break, so there can be no breaks. Drop `n_breaks` and any dates, or let a"
              + " regressor break.");
    }
  }

  private static void ofLaggedOutcome(Schema schema) {
    Field lag = firstLag(schema, schema.regressors());
    Field invalid = schema.hasInstruments() ? firstLag(schema, schema.instruments()) : lag;
    if (invalid == null) {
      return;
    }
    String outcome =
        invalid.term().outcomeLag() == 1 ? schema.outcome().name() : schema.outcomeLevel();
    List<String> suggested = new ArrayList<>(List.of(Term.laggedOutcome(outcome, 2).name()));
    (schema.hasInstruments() ? schema.instruments() : schema.regressors())
        .stream()
            .filter(variable -> !schema.isFirstLag(variable))
            .forEach(variable -> suggested.add(variable.term().source()));
    String problem =
        schema.hasInstruments() ? "so it is not a valid instrument" : "so it needs an instrument";
    throw new PanelException(
        "In first differences `"
            + invalid.name()
            + "` is correlated with the error, "
            + problem
            + ". End the formula with `| "
            + suggested.stream().distinct().collect(Collectors.joining(" + "))
            + "`, or use effects = \"none\".");
  }

  private static Field firstLag(Schema schema, List<Field> variables) {
    return variables.stream().filter(schema::isFirstLag).findFirst().orElse(null);
  }

  static void ofPeriods(Equations equations, BreakSettings settings) {
    Schema schema = equations.schema();
    if (equations.rows().completeRows() == 0) {
      throw new PanelException(
          "No row has every value that the formula needs, so there are too few periods to fit. Check"
              + " for missing values, and for lags as long as the panel's "
              + Note.count(schema.periodCount(), "period")
              + ".");
    }
    if (equations.periods() == 0) {
      throw new PanelException(
          "Too few periods: first differences need a unit with two complete periods in a row, and"
              + " there is none among the "
              + Note.count(schema.periodCount(), "period")
              + " of `"
              + schema.periods().name()
              + "`. Add periods, use shorter lags, check `time_step`, or use effects = \"none\".");
    }
    if (equations.periods() == 1 && settings.fixedBreaks() != 0) {
      throw new PanelException(
          "Too few periods: only "
              + equations.rows().label(0)
              + " has complete rows, and a break needs two periods. Add periods, or use shorter"
              + " lags.");
    }
  }

  static void ofRegressors(CrossProducts sums) {
    Equations equations = sums.equations();
    int size = equations.regressors().size();
    long df = sums.degreesOfFreedom(0, sums.periods());
    if (df == 0) {
      throw new PanelException(
          "Each period has one unit, so period effects absorb everything. For a single series use"
              + " effects = \"none\" or \"unit\". Otherwise check that `"
              + equations.schema().periods().name()
              + "` holds periods that units share, not row"
              + " numbers or seconds.");
    }
    if (df <= size) {
      throw new PanelException(
          "Too few periods or units: the effects leave "
              + Note.count(df, "equation")
              + " for "
              + Note.count(size, "coefficient")
              + ". Add data, or drop regressors.");
    }
    double[] products = sums.products(0, sums.periods());
    for (int c = equations.breaking(); c <= equations.outcome(); c++) {
      if (products[c * (equations.columns() + 1)] == 0) {
        throw absorbed(sums, c);
      }
    }
    ofCollinearity(sums, sums.square(products, equations.breaking(), equations.outcome()));
  }

  private static PanelException absorbed(CrossProducts sums, int column) {
    Equations equations = sums.equations();
    Effects effects = equations.effects();
    String name = "`" + equations.variable(column).name() + "`";
    String remedy = column == equations.outcome() ? "Choose another outcome" : "Drop it";
    if (effects == Effects.NONE) {
      return new PanelException(name + " is constant in the rows used. " + remedy + ".");
    }
    double noise = 1e-13 * equations.variable(column).magnitude();
    boolean moves =
        effects.centred()
            && IntStream.range(0, sums.periods())
                .anyMatch(t -> Math.abs(sums.means(t)[column]) > noise);
    if (effects.differenced() && !moves) {
      return new PanelException(
          name
              + " does not change within units, so unit effects absorb it. "
              + remedy
              + ", or use effects = \""
              + (effects.centred() ? "time" : "none")
              + "\".");
    }
    return new PanelException(
        name
            + (effects.differenced() ? " changes by the same amount" : " is the same")
            + " for all units in each period, so period effects absorb it. "
            + remedy
            + ", or use effects = \""
            + (effects.differenced() ? "unit" : "none")
            + "\".");
  }

  private static void ofCollinearity(CrossProducts sums, double[] products) {
    Equations equations = sums.equations();
    Regressors regressors = equations.regressors();
    int size = regressors.size();
    Cholesky root = sums.factor(0, sums.periods(), equations.breaking(), equations.outcome());
    for (int j = 0; j < size; j++) {
      if (root.keeps(j)) {
        continue;
      }
      double[] on = root.solve(Arrays.copyOfRange(products, j * size, (j + 1) * size));
      double own = Math.sqrt(products[j * (size + 1)]);
      String others =
          IntStream.range(0, j)
              .filter(
                  o ->
                      Math.abs(on[o]) * Math.sqrt(products[o * (size + 1)])
                          > PART_OF_COLLINEARITY * own)
              .mapToObj(o -> "`" + regressors.name(o) + "`")
              .collect(Collectors.joining(", "));
      throw new PanelException(
          "`"
              + regressors.name(j)
              + "` is collinear with "
              + others
              + (equations.effects() == Effects.NONE ? "" : " once the effects are removed")
              + ". Drop one of them.");
    }
  }

  static void ofInstruments(CrossProducts sums, List<Note> dropped) {
    Refit pooled = Refit.pooled(sums, Partition.of(sums.periods()), Weighting.TWO_STAGE);
    if (!sums.equations().hasInstruments() || pooled.chain().deficit() > 0) {
      throw new PanelException(
          "Too few instruments: they do not identify every regressor. "
              + dropped.stream().map(note -> note.text() + " ").collect(Collectors.joining())
              + "Add an instrument that varies apart from the others.");
    }
  }

  /** Whether a fit determines every coefficient, and by more than the data's rounding. */
  public static boolean isIdentified(Refit refit) {
    return refit.chain().deficit() == 0 && roundedAway(refit).isEmpty();
  }

  /** The regressors that differ from the others in some group and regime by rounding alone. */
  private static List<String> roundedAway(Refit refit) {
    Equations equations = refit.equations();
    int first = equations.breaking();
    List<String> names = new ArrayList<>();
    for (int part = 0; part < refit.parts(); part++) {
      CrossProducts sums = refit.sums(part);
      Partition dates = refit.dates(part);
      int size = dates.breaks() == 0 ? equations.regressors().own() : equations.breaking();
      for (int r = 0; r < dates.regimes(); r++) {
        // In differences, a regime's first equation reaches into the one before.
        int from = dates.start(r) + (equations.effects().differenced() ? 1 : 0);
        double[] products = sums.square(sums.products(from, dates.end(r)), first, first + size);
        Cholesky exact = new Cholesky(products, size);
        Cholesky rounded = sums.factor(from, dates.end(r), first, first + size);
        for (int j = 0; rounded.rank() < exact.rank() && j < size; j++) {
          if (!rounded.keeps(j)) {
            names.add("`" + equations.regressors().name(j) + "`");
          }
        }
      }
    }
    return names.stream().distinct().toList();
  }

  /** The regressors that a fit leaves undetermined in some regime, for a message. */
  public static String undetermined(Refit refit) {
    if (refit.chain().deficit() == 0) {
      return String.join(", ", roundedAway(refit));
    }
    boolean[] marks = Moves.undetermined(refit.chain());
    Regressors regressors = refit.equations().regressors();
    int stride = refit.chain().shape().outcome();
    return IntStream.range(0, marks.length)
        .filter(output -> marks[output] && output % stride < regressors.size())
        .mapToObj(output -> "`" + regressors.name(output % stride) + "`")
        .distinct()
        .collect(Collectors.joining(", "));
  }
}
