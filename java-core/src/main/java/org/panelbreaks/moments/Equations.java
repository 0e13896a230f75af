package org.panelbreaks.moments;

import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

/**
 * A model as one equation per unit and period, with the effects removed.
 *
 * <p>An equation's columns are: the breaking regressors' earlier levels, which multiply the jump
 * and are zero in a model in levels; the regressors, differenced or not; the outcome, likewise; and
 * the instruments. The residual is dy - dx'b(t) - x(t-1)'(b(t) - b(t-1)).
 */
public final class Equations {
  private static final int ORIGIN_CELLS = 1000;
  private static final double FAR_FROM_ZERO = 10;

  private final Panel panel;
  private final Effects effects;
  private final Regressors regressors;
  private final Coverage coverage;
  private final List<Instrument> instruments;
  private final boolean recentred;
  private final double[] origins;
  private final double weightScale;

  private Equations(
      Panel panel,
      Effects effects,
      Regressors regressors,
      Coverage coverage,
      List<Instrument> instruments,
      boolean recentred) {
    this.panel = panel;
    this.effects = effects;
    this.regressors = regressors;
    this.coverage = coverage;
    this.instruments = List.copyOf(instruments);
    this.recentred = recentred;
    origins = new double[columns()];
    boolean absorbsOrigin = regressors.intercept() >= 0 && regressors.intercept() < breaking();
    for (int c = firstColumn(); recentred && absorbsOrigin && c < origins.length; c++) {
      origins[c] = variable(c).name().equals(Panel.INTERCEPT) ? 0 : originOf(variable(c));
    }
    weightScale = panel.weights() == null ? 1 : 1 / meanWeight();
  }

  /**
   * Sets up the equations.
   *
   * @param recentred whether a column far from zero may be measured from its mean, where a breaking
   *     intercept takes up the difference; its cross-products would otherwise lose their digits
   */
  public static Equations of(
      Panel panel, Effects effects, Regressors regressors, boolean recentred) {
    return new Equations(
        panel,
        effects,
        regressors,
        new Coverage(panel, effects.differenced(), null),
        Instrument.of(panel, effects, regressors),
        recentred);
  }

  /** Equations in levels, over the periods of another model of the same panel. */
  public static Equations of(
      Panel panel, Effects effects, Regressors regressors, Coverage periods) {
    return new Equations(
        panel,
        effects,
        regressors,
        new Coverage(panel, false, periods),
        Instrument.of(panel, effects, regressors),
        false);
  }

  /** The same equations with other instruments, or none for least squares. */
  public Equations withInstruments(List<Instrument> kept) {
    return new Equations(panel, effects, regressors, coverage, kept, recentred);
  }

  public Panel panel() {
    return panel;
  }

  public Effects effects() {
    return effects;
  }

  public Regressors regressors() {
    return regressors;
  }

  public Coverage coverage() {
    return coverage;
  }

  public List<Instrument> instruments() {
    return instruments;
  }

  public boolean hasInstruments() {
    return !instruments.isEmpty();
  }

  public int periods() {
    return coverage.periods();
  }

  /** The number of breaking regressors, which is also the first regressor's column. */
  public int breaking() {
    return regressors.breaking();
  }

  /** The outcome's column. The instruments follow it. */
  public int outcome() {
    return breaking() + regressors.size();
  }

  public int columns() {
    return outcome() + 1 + instruments.size();
  }

  /** The first column that is not zero by construction. */
  public int firstColumn() {
    return effects.differenced() ? 0 : breaking();
  }

  public Variable variable(int column) {
    if (column < outcome()) {
      return regressors.all().get(column < breaking() ? column : column - breaking());
    }
    return column == outcome() ? panel.outcome() : instrumentAt(column).variable();
  }

  /** Whether a column holds the earlier period's value. */
  boolean isLagged(int column) {
    return column < breaking() || (column > outcome() && instrumentAt(column).lagged());
  }

  boolean isDifferenced(int column) {
    return effects.differenced() && column >= breaking() && column <= outcome();
  }

  /** What is subtracted from a column's values. */
  public double origin(int column) {
    return origins[column];
  }

  /** The factor that gives the weights a mean of one. */
  public double weightScale() {
    return weightScale;
  }

  private Instrument instrumentAt(int column) {
    return instruments.get(column - outcome() - 1);
  }

  private double originOf(Variable variable) {
    long cells = (long) periods() * panel.unitCount();
    int stride = (int) Math.max(1, cells / ORIGIN_CELLS) | 1;
    double count = 0;
    double mean = 0;
    double squares = 0;
    for (long cell = 0; cell < cells; cell += stride) {
      int t = (int) (cell / panel.unitCount());
      int unit = (int) (cell % panel.unitCount());
      if (coverage.taking(t)[unit]) {
        double deviation = variable.get(coverage.panelPeriod(t), unit) - mean;
        mean += deviation / ++count;
        squares += deviation * deviation * (count - 1) / count;
      }
    }
    return Math.abs(mean) > FAR_FROM_ZERO * Math.sqrt(squares / count) ? mean : 0;
  }

  private double meanWeight() {
    double sum = 0;
    for (int t = 0; t < periods(); t++) {
      boolean[] taking = coverage.taking(t);
      double[] weights = panel.weights().at(coverage.panelPeriod(t));
      for (int i = 0; i < taking.length; i++) {
        sum += taking[i] ? weights[i] : 0;
      }
    }
    return sum / IntStream.range(0, periods()).mapToLong(coverage::count).sum();
  }
}
