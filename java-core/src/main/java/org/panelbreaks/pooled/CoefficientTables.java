package org.panelbreaks.pooled;

import static org.panelbreaks.inference.Tables.NONE;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.panelbreaks.fused.Moves;
import org.panelbreaks.inference.EstimateTables;
import org.panelbreaks.inference.EstimateTables.Slot;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.pooled.Uncertainty.Coefficient;
import org.panelbreaks.search.Partition;

/** Turns a {@link Refit} into estimates, changes and period-by-period estimates. */
public final class CoefficientTables {
  /** From this many clusters on, the plain clustered errors stand in for the jackknife's. */
  private static final int MANY_CLUSTERS = 10_000;

  private final Fit.Builder fit;
  private final EstimateTables tables;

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
    tables = new EstimateTables(fit, level, grouped);
  }

  /**
   * Adds a fit that is independent of those added before. Its parts are groups from this one on.
   */
  public void add(Uncertainty uncertainty, int firstGroup) {
    Refit refit = uncertainty.refit();
    addEstimates(uncertainty, coefficient -> placeOf(refit, coefficient, firstGroup), false);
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
    addEstimates(uncertainty, c -> places.get(c.part()), true);
  }

  private void addEstimates(
      Uncertainty uncertainty, Function<Coefficient, Place> placing, boolean withChanges) {
    List<Coefficient> coefficients = uncertainty.coefficients();
    double[] values = coefficients.stream().mapToDouble(uncertainty::value).toArray();
    double[] covariance = uncertainty.covariance().clone();
    restore(uncertainty, values, covariance);
    List<Slot> slots =
        coefficients.stream().map(c -> slot(uncertainty, c, placing.apply(c))).toList();
    tables.addEstimates(slots, values, covariance);
    if (withChanges) {
      tables.addChanges(slots, values, covariance);
    }
  }

  /** Takes the coefficients and a covariance of them back to the user's origins, in place. */
  static void restore(Uncertainty uncertainty, double[] values, double[] covariance) {
    Refit refit = uncertainty.refit();
    List<Coefficient> coefficients = uncertainty.coefficients();
    for (int part = 0; Origin.isMoved(refit.equations()) && part < refit.parts(); part++) {
      for (int regime = 0; regime < refit.dates(part).regimes(); regime++) {
        int[] places = positions(coefficients, part, regime, refit.equations().regressors());
        Origin.restore(refit.equations(), values, covariance, places, true);
      }
    }
  }

  /** Sets the covariance of all that was added. */
  public void finish() {
    tables.finish();
  }

  /** Adds the fit with a break in every period, leaving blank what it cannot identify. */
  public void addByPeriod(Refit free, Place place, Vcov vcov, Run run) {
    Equations equations = free.equations();
    int size = equations.regressors().size();
    boolean plain = vcov == Vcov.CLUSTER || free.sample().clusters() >= MANY_CLUSTERS;
    double[][] covariances = PeriodErrors.of(free, plain ? Vcov.CLUSTER : Vcov.JACKKNIFE, run);
    boolean[] unknown = Moves.undetermined(free.chain());
    for (int t = place.from(); t < place.to(); t++) {
      double[] values = free.chain().coefficients(t).clone();
      for (int j = 0; j < size; j++) {
        values[j] = unknown[free.coefficientOutput(0, t, j)] ? Double.NaN : values[j];
      }
      Origin.restore(equations, values, covariances[t], IntStream.range(0, size).toArray(), true);
      for (int j : equations.regressors().written()) {
        double variance = covariances[t][j * (size + 1)];
        if (j < equations.breaking()) {
          int time = equations.rows().panelPeriod(t);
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
    int date = equations.rows().panelPeriod(uncertainty.refit().dates(part).date(index));
    for (int j : equations.regressors().written()) {
      if (j < jump.length) {
        String name = equations.regressors().name(j);
        double variance = covariance[j * (jump.length + 1)];
        tables.addChange(
            group,
            date,
            name,
            jump[j],
            variance,
            uncertainty.jumpDf(part, index, j),
            uncertainty.effectiveOfJump(part, index, j));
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

  private static Slot slot(Uncertainty uncertainty, Coefficient coefficient, Place place) {
    Equations equations = uncertainty.refit().equations();
    return new Slot(
        place.group(),
        place.regime(),
        equations.rows().panelPeriod(place.from()),
        equations.rows().panelPeriod(place.to() - 1),
        equations.regressors().name(coefficient.index()),
        uncertainty.df(coefficient),
        uncertainty.effective(coefficient));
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
