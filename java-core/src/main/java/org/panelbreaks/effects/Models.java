package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;

/** The fits of one call. The estimate, its tests and the verdict share them: each is made once. */
final class Models {
  private final Demeaned data;
  private final Sources sources;
  private final EffectSettings settings;
  private final MomentLists lists;
  private final Set<MomentSet> sets;
  private final int mostMoments;
  private final Map<List<Moment>, Attempt<LinearGmm>> linearFits = new HashMap<>();
  private final Map<List<Moment>, Attempt<FactorMoments>> factorMoments = new HashMap<>();
  private final Map<FactorKey, Attempt<FactorGmm>> factorFits = new HashMap<>();
  private Optional<SlopeEstimate> within;
  private Demeaned whole;

  private record FactorKey(FactorMoments moments, int rank) {}

  Models(Demeaned data, EffectSettings settings) {
    this.data = data;
    this.settings = settings;
    sources = new Sources(data.source(), data.run());
    lists = new MomentLists(data, sources, settings);
    sets = withDefaults(settings.sets());
    int ma = Math.max(settings.ma(), 0);
    mostMoments = Math.max(lists.of(sets, ma).size(), lists.of(breakProofSets(), ma).size());
  }

  /**
   * The outcome and the other regressors each get their default unless a set of theirs is named.
   */
  private Set<MomentSet> withDefaults(Set<MomentSet> named) {
    Set<MomentSet> all = EnumSet.noneOf(MomentSet.class);
    for (MomentSet set : named) {
      if (set.ofOutcome() ? !sources.dynamic() : sources.own().isEmpty()) {
        throw new PanelException(
            "The moments \""
                + Options.spelling(set)
                + (set.ofOutcome()
                    ? "\" are for a dynamic model. Add the outcome's lag to the formula, as in"
                        + " `y ~ l(y) + x`, or drop them."
                    : "\" come from regressors other than the outcome's lags, and there are none."
                        + " Use \"outcome_levels\" or \"outcome_differences\"."));
      }
      all.add(set);
    }
    if (!sources.own().isEmpty() && named.stream().allMatch(MomentSet::ofOutcome)) {
      all.addAll(List.of(MomentSet.LAGS, MomentSet.LEADS));
    }
    if (sources.dynamic() && named.stream().noneMatch(MomentSet::ofOutcome)) {
      all.add(MomentSet.OUTCOME_LEVELS);
    }
    return all;
  }

  Demeaned data() {
    return data;
  }

  Sources sources() {
    return sources;
  }

  EffectSettings settings() {
    return settings;
  }

  MomentLists lists() {
    return lists;
  }

  /** Whether {@code max_lags} leaves out any period. */
  boolean cutsLags() {
    return settings.maxLags() < data.schema().periodCount() - 1;
  }

  /** The sets that were asked for, with defaults filled in. */
  Set<MomentSet> sets() {
    return sets;
  }

  /** The outcome's sets as asked for, and these for the other regressors. */
  Set<MomentSet> setsWith(MomentSet... ofRegressors) {
    Set<MomentSet> all = sets.stream().filter(MomentSet::ofOutcome).collect(Collectors.toSet());
    all.addAll(List.of(ofRegressors));
    return all;
  }

  /** The sets that the tests take as valid whether or not effects break. */
  Set<MomentSet> breakProofSets() {
    return setsWith(MomentSet.LAGS, MomentSet.LEADS);
  }

  /** The number of moments in the sets asked for, or in those of the tests if these are more. */
  int mostMoments() {
    return mostMoments;
  }

  Attempt<LinearGmm> linear(List<Moment> moments) {
    return linearFits.computeIfAbsent(moments, key -> LinearGmm.of(data, key));
  }

  Attempt<LinearGmm> simpleIv(int ma) {
    return linear(lists.simpleIv(ma));
  }

  Optional<SlopeEstimate> within() {
    if (within == null) {
      within = Within.of(data);
    }
    return within;
  }

  /** The units with no gap, which are those that factors can be removed from. */
  Demeaned whole() {
    if (whole == null) {
      whole = data.withoutGaps();
    }
    return whole;
  }

  /** The moments of the units with no gap. */
  Attempt<MomentLists> wholeLists() {
    return whole().sample().dropsGaps() && whole.differences().isEmpty()
        ? Attempt.refused(
            "Factors are fitted on the units that have every period, and there are too few: "
                + whole.size()
                + ". Keep a span of periods that many units share, or drop `factors`.")
        : Attempt.of(new MomentLists(whole, sources, settings));
  }

  /** The factor model in levels. */
  Attempt<FactorGmm> inLevels(int factors) {
    return wholeLists().then(own -> withFactors(own.inLevels(), factors));
  }

  /** The model with factors, a constant among them, and individual breaks. */
  Attempt<FactorGmm> combined(List<Moment> moments, int factors) {
    List<Equation> equations = Moment.equations(moments);
    if (!equations.isEmpty()
        && equations.get(equations.size() - 1).period() - equations.get(0).period()
            >= equations.size()) {
      return Attempt.refused(
          "With `factors` and `moments`, the periods that have moments must be consecutive. Keep a"
              + " span with no gap in time, or lower `ma`.");
    }
    return withFactors(moments, factors - 1);
  }

  private Attempt<FactorGmm> withFactors(List<Moment> valid, int rank) {
    List<double[]> starts = new ArrayList<>();
    within().ifPresent(fit -> starts.add(fit.values()));
    simpleIv(0).optional().ifPresent(fit -> starts.add(fit.estimate()));
    return factorMoments
        .computeIfAbsent(valid, key -> FactorMoments.of(whole, key))
        .then(
            moments ->
                factorFits.computeIfAbsent(
                    new FactorKey(moments, rank), key -> FactorGmm.of(moments, rank, starts)));
  }
}
