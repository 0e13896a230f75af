package org.panelbreaks.inference;

import static org.panelbreaks.inference.Tables.NONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.panelbreaks.fused.Moves;
import org.panelbreaks.inference.Uncertainty.Coefficient;
import org.panelbreaks.moments.Coverage;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Note;
import org.panelbreaks.search.Partition;

/** Fills a fit's estimates, covariance, changes and period-by-period estimates. */
public final class CoefficientTables {
  /** From this many clusters on, the plain clustered errors stand in for the jackknife's. */
  private static final int MANY_CLUSTERS = 10_000;

  private static final int NAMED_TERMS = 5;

  private final Fit.Builder fit;
  private final double level;
  private final boolean grouped;
  private final Map<Double, Interval.Maker> makers = new HashMap<>();
  private final List<double[]> covariances = new ArrayList<>();
  private final List<Double> degrees = new ArrayList<>();
  private final List<String> withoutError = new ArrayList<>();

  /**
   * Where a coefficient holds.
   *
   * @param group from 1, or {@link Tables#NONE}; the regime likewise
   * @param to one past the last of the model's periods
   */
  public record Place(int group, int regime, int from, int to) {}

  /** With {@code grouped}, terms carry their group's number. */
  public CoefficientTables(Fit.Builder fit, double level, boolean grouped) {
    this.fit = fit;
    this.level = level;
    this.grouped = grouped;
  }

  /**
   * Adds a fit that is independent of those added before. Its parts are groups from this one on.
   */
  public void add(Uncertainty uncertainty, int firstGroup) {
    Refit refit = uncertainty.refit();
    addEstimates(uncertainty, coefficient -> placeOf(refit, coefficient, firstGroup));
    for (int part = 0; part < refit.parts(); part++) {
      for (int b = 0; b < refit.dates(part).breaks(); b++) {
        addChanges(uncertainty, part, b, firstGroup + part);
      }
    }
  }

  /**
   * Adds a fit whose parts have no breaks and are each one group in one regime, listed by group and
   * then regime. A group's change is from its part in the regime before.
   */
  public void addPlaced(Uncertainty uncertainty, List<Place> places) {
    List<Tables.Estimate> rows = addEstimates(uncertainty, c -> places.get(c.part()));
    double[] covariance = covariances.get(covariances.size() - 1);
    int size = rows.size();
    for (int now = size / places.size(); now < size; now++) {
      int before = now - size / places.size();
      Tables.Estimate row = rows.get(now);
      if (rows.get(before).group() == row.group()
          && rows.get(before).regime() + 1 == row.regime()) {
        double jump = row.value().estimate() - rows.get(before).value().estimate();
        double variance =
            covariance[now * (size + 1)]
                + covariance[before * (size + 1)]
                - 2 * covariance[now * size + before];
        List<Coefficient> all = uncertainty.coefficients();
        double df = Math.min(uncertainty.df(all.get(now)), uncertainty.df(all.get(before)));
        fit.add(
            new Tables.Change(
                row.group(), row.start(), row.variable(), interval(jump, variance, df)));
      }
    }
  }

  private List<Tables.Estimate> addEstimates(
      Uncertainty uncertainty, Function<Coefficient, Place> placing) {
    Refit refit = uncertainty.refit();
    List<Coefficient> coefficients = uncertainty.coefficients();
    double[] values = coefficients.stream().mapToDouble(uncertainty::value).toArray();
    double[] covariance = uncertainty.covariance().clone();
    for (int part = 0; Origin.isMoved(refit.equations()) && part < refit.parts(); part++) {
      for (int regime = 0; regime < refit.dates(part).regimes(); regime++) {
        int[] places = positions(coefficients, part, regime, refit.equations().regressors());
        Origin.restore(refit.equations(), values, covariance, places, true);
      }
    }
    List<Tables.Estimate> rows = new ArrayList<>();
    for (int c = 0; c < values.length; c++) {
      Coefficient coefficient = coefficients.get(c);
      double df = uncertainty.df(coefficient);
      Interval value = interval(values[c], covariance[c * (values.length + 1)], df);
      rows.add(row(refit.equations(), coefficient.index(), placing.apply(coefficient), value));
      fit.add(rows.get(c));
      degrees.add(df);
      if (Double.isNaN(value.stdError())) {
        withoutError.add("`" + rows.get(c).term() + "`");
      }
    }
    covariances.add(covariance);
    return rows;
  }

  /** Sets the covariance of all that was added. */
  public void finish() {
    double[][] matrix = new double[degrees.size()][degrees.size()];
    int first = 0;
    for (double[] block : covariances) {
      int side = (int) Math.round(Math.sqrt(block.length));
      for (int r = 0; r < side; r++) {
        System.arraycopy(block, r * side, matrix[first + r], first, side);
      }
      first += side;
    }
    fit.covariance(matrix, degrees.stream().mapToDouble(df -> df).toArray());
    noteMissingErrors(withoutError);
  }

  private void noteMissingErrors(List<String> terms) {
    if (!terms.isEmpty()) {
      int others = terms.size() - NAMED_TERMS;
      fit.note(
          Note.doubt(
              "No standard error for "
                  + String.join(", ", terms.subList(0, Math.min(terms.size(), NAMED_TERMS)))
                  + (others > 0 ? " and " + others + " more" : "")
                  + ": a coefficient that rests on one unit or cluster has none, and is left out"
                  + " of the break tests."));
    }
  }

  /** Adds the fit with a break in every period, leaving blank what it cannot identify. */
  public void addByPeriod(Refit free, Place place, Vcov vcov, Run run) {
    Equations equations = free.equations();
    int size = equations.regressors().size();
    // Only a recentred intercept needs more than the variances.
    int side = Origin.isMoved(equations) ? size : 1;
    List<int[]> blocks = new ArrayList<>();
    for (int t = 0; t < equations.periods(); t++) {
      int first = free.coefficientOutput(0, t, 0);
      for (int j = first; j < first + size; j += side) {
        blocks.add(IntStream.range(j, j + side).toArray());
      }
    }
    boolean plain = vcov == Vcov.CLUSTER || free.sample().clusters() >= MANY_CLUSTERS;
    double[][] variances =
        new Sandwich(free, blocks, run).of(plain ? Vcov.CLUSTER : Vcov.JACKKNIFE);
    boolean[] unknown = Moves.undetermined(free.chain());
    for (int t = place.from(); t < place.to(); t++) {
      double[] values = free.chain().coefficients(t).clone();
      for (int j = 0; j < size; j++) {
        values[j] = unknown[free.coefficientOutput(0, t, j)] ? Double.NaN : values[j];
      }
      Origin.restore(equations, values, variances[t], IntStream.range(0, size).toArray(), true);
      for (int j : equations.regressors().written()) {
        double variance = side == 1 ? variances[t * size + j][0] : variances[t][j * (size + 1)];
        if (j < equations.breaking()) {
          int time = equations.coverage().panelPeriod(t);
          String name = equations.regressors().name(j);
          fit.add(
              new Tables.PeriodEstimate(place.group(), time, name, values[j], Math.sqrt(variance)));
        }
      }
    }
  }

  private void addChanges(Uncertainty uncertainty, int part, int index, int group) {
    Equations equations = uncertainty.refit().equations();
    double[] jump = uncertainty.jump(part, index).clone();
    double[] covariance = uncertainty.jumpCovariance(part, index).clone();
    Origin.restore(equations, jump, covariance, IntStream.range(0, jump.length).toArray(), false);
    int date = equations.coverage().panelPeriod(uncertainty.refit().dates(part).date(index));
    for (int j : equations.regressors().written()) {
      if (j < jump.length) {
        Interval value =
            interval(jump[j], covariance[j * (jump.length + 1)], uncertainty.jumpDf(part, index));
        fit.add(new Tables.Change(group, date, equations.regressors().name(j), value));
      }
    }
  }

  private static Place placeOf(Refit refit, Coefficient coefficient, int firstGroup) {
    int group = coefficient.part() < 0 ? NONE : firstGroup + coefficient.part();
    int regime = coefficient.regime();
    if (regime < 0) {
      return new Place(group, NONE, 0, refit.equations().periods());
    }
    Partition dates = refit.dates(coefficient.part());
    return new Place(group, regime + 1, dates.start(regime), dates.end(regime));
  }

  private Tables.Estimate row(Equations equations, int index, Place place, Interval value) {
    Coverage coverage = equations.coverage();
    String name = equations.regressors().name(index);
    String group = grouped && place.group() != NONE ? ".g" + place.group() : "";
    return new Tables.Estimate(
        place.group(),
        place.regime(),
        coverage.panelPeriod(place.from()),
        coverage.panelPeriod(place.to() - 1),
        name,
        name + group + (place.regime() == NONE ? "" : ".r" + place.regime()),
        value);
  }

  private Interval interval(double estimate, double variance, double df) {
    return makers.computeIfAbsent(df, key -> new Interval.Maker(level, key)).of(estimate, variance);
  }

  /** Where each regressor's coefficient for this regime stands in the list. */
  private static int[] positions(List<Coefficient> all, int part, int regime, Regressors roles) {
    int[] places = new int[roles.size()];
    Arrays.setAll(
        places,
        j ->
            all.indexOf(
                new Coefficient(
                    j < roles.own() ? part : -1, j < roles.breaking() ? regime : -1, j)));
    return places;
  }
}
