package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.PanelException;

/**
 * The fit that the arguments ask for, with any "auto" resolved.
 *
 * @param strength its first-stage F
 * @param ma the MA order in force; -1 where the moments need constant effects
 * @param choices the values that were compared; empty unless an argument was "auto"
 */
record Estimate(
    SlopeFit fit, SlopeEstimate slopes, double strength, int ma, List<Tables.OrderChoice> choices) {
  /** A round figure: each further order takes two periods' instruments from a short panel. */
  static final int MOST_MA = 2;

  /** A constant effect and two common breaks. A short panel identifies few more. */
  static final int MOST_FACTORS = 3;

  static Estimate of(Models models) {
    EffectSettings settings = models.settings();
    int ma = models.sets().contains(MomentSet.NO_BREAK) ? -1 : settings.ma();
    if (ma == -1 && models.sources().own().isEmpty()) {
      // Constant effects add no linear moment for the outcome's lags.
      ma = 0;
    }
    int factors = settings.factors();
    List<Tables.OrderChoice> choices = List.of();
    if (ma == EffectSettings.AUTO) {
      // Constant effects add moments only where the regressors are strictly exogenous.
      int least = models.sets().contains(MomentSet.LEADS) ? -1 : 0;
      // All orders reach equally far, so that `max_lags` leaves their moments nested.
      IntFunction<Attempt<? extends SlopeFit>> fits =
          q -> fit(models, q, MOST_MA - Math.max(q, 0), settings.factors());
      choices = compare("ma", least, MOST_MA, fits, settings.criterion());
      ma = chosen(choices);
    } else if (factors == EffectSettings.AUTO) {
      int order = ma;
      int least = settings.combined() ? 1 : 0;
      IntFunction<Attempt<? extends SlopeFit>> fits = count -> fit(models, order, 0, count);
      choices = compare("factors", least, MOST_FACTORS, fits, settings.criterion());
      factors = chosen(choices);
    }
    SlopeFit fit =
        (settings.steps() == 0 ? models.simpleIv(ma) : fit(models, ma, 0, factors)).required();
    SlopeEstimate slopes = models.data().asWritten(fit.slopes(settings.steps()));
    for (int k = 0; k < slopes.values().length; k++) {
      if (!(slopes.variance(k) > 0)) {
        String name = models.data().name(k);
        throw new PanelException(
            Checks.exactFit(models.data(), "the model, wherever `" + name + "` changes"));
      }
    }
    return new Estimate(fit, slopes, fit.strength(), ma, choices);
  }

  private static Attempt<? extends SlopeFit> fit(Models models, int ma, int further, int factors) {
    if (factors == EffectSettings.NO_FACTORS) {
      return models.linear(models.lists().of(models.sets(), ma, further));
    }
    return models.settings().combined()
        ? models
            .wholeLists()
            .then(own -> models.combined(own.of(models.sets(), ma, further), factors))
        : models.inLevels(factors);
  }

  private static List<Tables.OrderChoice> compare(
      String argument,
      int least,
      int most,
      IntFunction<Attempt<? extends SlopeFit>> fits,
      Criterion criterion) {
    Map<Integer, ChiSquare> tests = new LinkedHashMap<>();
    int units = 0;
    for (int value = least; value <= most; value++) {
      SlopeFit fit = fits.apply(value).value();
      if (fit != null) {
        tests.put(value, fit.hansen());
        units = fit.data().size();
      }
    }
    if (tests.isEmpty()) {
      throw new PanelException(fits.apply(Math.max(least, 0)).obstacle());
    }
    int best = best(tests, criterion, units);
    List<Tables.OrderChoice> rows = new ArrayList<>();
    for (Map.Entry<Integer, ChiSquare> entry : tests.entrySet()) {
      ChiSquare test = entry.getValue();
      double score = criterion.score(test, units);
      int value = entry.getKey();
      rows.add(
          new Tables.OrderChoice(
              argument, value, test.statistic(), test.df(), test.pValue(), score, value == best));
    }
    return rows;
  }

  /** Where no value passes the sequential rule, the largest is the safest. */
  private static int best(Map<Integer, ChiSquare> tests, Criterion criterion, int units) {
    List<Integer> values = List.copyOf(tests.keySet());
    if (criterion == Criterion.SEQUENTIAL) {
      return values.stream()
          .filter(value -> tests.get(value).passes(ChiSquare.STRICT))
          .findFirst()
          .orElse(values.get(values.size() - 1));
    }
    return values.stream()
        .min(Comparator.comparingDouble(value -> criterion.score(tests.get(value), units)))
        .orElseThrow();
  }

  private static int chosen(List<Tables.OrderChoice> choices) {
    return choices.stream().filter(Tables.OrderChoice::chosen).findFirst().orElseThrow().value();
  }

  boolean inLevels() {
    return fit instanceof FactorGmm factors && !factors.inDifferences();
  }

  /** The fit if it has factors; otherwise null. */
  FactorGmm withFactors() {
    return fit instanceof FactorGmm factors ? factors : null;
  }
}
