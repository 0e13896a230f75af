package org.panelbreaks.effects;

import java.util.EnumSet;
import java.util.Set;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;

/**
 * The arguments of {@code effect_breaks}, each checked on its own.
 *
 * @param sets the moment sets that were named; empty for the default
 * @param ma the breaks' MA order, or {@link #AUTO}
 * @param factors the number of factors, {@link #AUTO} or {@link #NO_FACTORS}
 * @param maxLags the most instruments per variable on each side of an equation
 */
record EffectSettings(
    Set<MomentSet> sets,
    int ma,
    int lag,
    int factors,
    int steps,
    Criterion criterion,
    int maxLags,
    boolean collapse,
    double confLevel) {

  // Markers that no argument can equal.
  static final int AUTO = -2;
  static final int NO_FACTORS = -1;
  static final int ALL_LAGS = Integer.MAX_VALUE;

  static EffectSettings of(Options options) {
    EffectBreaks.SIGNATURE.check(options);
    return new EffectSettings(
        sets(options),
        order(options, "ma", 0, -1),
        (int) options.number("lag", 0, EffectSettings::isSmallWhole, "a whole number of periods"),
        order(options, "factors", NO_FACTORS, 0),
        (int) options.number("steps", 2, n -> n == 0 || n == 1 || n == 2, "0, 1 or 2"),
        options.choice("criterion", Criterion.class, Criterion.BIC),
        options.integer("max_lags", ALL_LAGS, 1),
        options.flag("collapse", false),
        options.confLevel());
  }

  private static Set<MomentSet> sets(Options options) {
    Set<MomentSet> sets = EnumSet.noneOf(MomentSet.class);
    if (options.has("moments")) {
      for (String name : options.names("moments")) {
        sets.add(Options.none().with("moments", name).choice("moments", MomentSet.class, null));
      }
      if (sets.isEmpty()) {
        throw options.refusal("moments", "one name or more");
      }
    }
    return sets;
  }

  private static int order(Options options, String name, int fallback, int least) {
    if ("auto".equals(options.raw(name))) {
      return AUTO;
    }
    return (int)
        options.number(
            name,
            fallback,
            value -> isSmallWhole(value) && value >= least,
            "\"auto\" or a whole number of at least " + least);
  }

  private static boolean isSmallWhole(double value) {
    return value == Math.rint(value) && Math.abs(value) <= 1e6;
  }

  boolean hasFactors() {
    return factors != NO_FACTORS;
  }

  /** Whether the model has both factors and individual breaks. */
  boolean combined() {
    return hasFactors() && !sets.isEmpty();
  }

  /** Refuses arguments that make no sense together. */
  void requireConsistent() {
    refuse(
        steps == 0 && (hasFactors() || !sets.isEmpty()),
        "`steps = 0` is the simple IV estimator, which has one instrument per regressor and no"
            + " factors. Drop `moments` and `factors`, or use 1 or 2 steps.");
    refuse(
        sets.contains(MomentSet.NO_BREAK) && (ma > 0 || ma == AUTO),
        "The moments \"no_break\" take the effects to be constant, so they have no MA order. Drop"
            + " `ma`, or use other moments.");
    refuse(
        hasFactors() && sets.isEmpty() && (ma != 0 || lag != 0),
        "`ma` and `lag` describe individual breaks, which `factors` alone does not allow. Add"
            + " `moments`, such as \"lags\" and \"leads\", for a model with both.");
    refuse(
        hasFactors() && collapse,
        "Factors cannot be removed from collapsed moments. Use `max_lags` instead of `collapse`.");
    refuse(
        combined() && factors == 0,
        "With `moments`, `factors` counts the constant effect, so it must be at least 1.");
    refuse(
        combined() && sets.contains(MomentSet.FIRST_EQUATION),
        "The moments \"first_equation\" are in levels, and the model with `factors` and `moments`"
            + " is in differences. Drop them.");
    refuse(
        ma == AUTO && factors == AUTO,
        "`ma` and `factors` cannot both be \"auto\", since either can mimic the other. Fix one.");
  }

  private static void refuse(boolean condition, String message) {
    if (condition) {
      throw new PanelException(message);
    }
  }
}
