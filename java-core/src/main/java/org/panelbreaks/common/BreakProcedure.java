package org.panelbreaks.common;

import java.util.Arrays;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.SourceEstimator;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.panel.Options;

/**
 * The arguments that common, grouped and regrouped breaks share. Each method returns a new
 * procedure. Weights, clusters and known groups travel with the panel.
 *
 * @param <P> the procedure's own type
 */
public abstract class BreakProcedure<P extends BreakProcedure<P>> implements SourceEstimator {
  /** This procedure with arguments under the names that R and Python users write. */
  public abstract P with(Options changes);

  /** Sets one argument. */
  protected final P with(String name, Object value) {
    return with(Options.none().with(name, value));
  }

  public final P withEffects(Effects effects) {
    return with("effects", effects);
  }

  public final P withMethod(Method method) {
    return with("method", method);
  }

  /** Fixes the number of breaks. */
  public final P withBreaks(int count) {
    return with("n_breaks", count);
  }

  /** Fixes the dates, as the panel's periods from 0. */
  public final P withDates(int... periods) {
    return with("dates", Arrays.stream(periods).boxed().toList());
  }

  /** The chance of reporting a break, in one group, where there is none. */
  public final P withAlpha(double alpha) {
    return with("alpha", alpha);
  }

  public final P withConfLevel(double level) {
    return with("conf_level", level);
  }

  /** The shortest regime, in periods. */
  public final P withMinLength(int periods) {
    return with("min_length", periods);
  }

  public final P withMaxBreaks(int count) {
    return with("max_breaks", count);
  }

  public final P withWeighting(Weighting weighting) {
    return with("weighting", weighting);
  }

  public final P withVcov(Vcov vcov) {
    return with("vcov", vcov);
  }

  public final P withSeed(long seed) {
    return with("seed", seed);
  }
}
