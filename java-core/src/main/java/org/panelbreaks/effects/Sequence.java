package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.panelbreaks.effects.Verdict.Kind;
import org.panelbreaks.inference.Tables;

/**
 * The tests of section 4.1, which tell no breaks from common and individual ones.
 *
 * <p>A few factors can mimic individual breaks well enough for J to pass while the slopes stay
 * biased. So breaks count as common only if the other dates also pass a test of their own.
 */
final class Sequence {
  /**
   * The conventional level, looser than the other tests' since a missed break biases the slopes.
   */
  static final double BREAK_LEVEL = 0.05;

  private final Models models;
  private final Diagnostics diagnostics;
  private final Estimate estimate;
  private final Map<String, ChiSquare> tests = new LinkedHashMap<>();
  private final List<FactorGmm> tried = new ArrayList<>();
  private final Verdict verdict;
  private Map<Integer, ChiSquare> byDate = Map.of();

  Sequence(Models models, Estimate estimate, Diagnostics diagnostics) {
    this.models = models;
    this.estimate = estimate;
    this.diagnostics = diagnostics;
    verdict = judge();
  }

  Models models() {
    return models;
  }

  Estimate estimate() {
    return estimate;
  }

  Diagnostics diagnostics() {
    return diagnostics;
  }

  Verdict verdict() {
    return verdict;
  }

  Map<String, ChiSquare> tests() {
    return tests;
  }

  Map<Integer, ChiSquare> byDate() {
    return byDate;
  }

  /** The factor models in levels that were fitted on the way. */
  List<Tables.Candidate> candidates() {
    List<Tables.Candidate> rows = new ArrayList<>();
    for (FactorGmm fit : tried) {
      int[] dates = fit.breaks().stream().mapToInt(Tables.Break::date).toArray();
      double score = models.settings().criterion().score(fit.hansen(), fit.data().size());
      rows.add(
          new Tables.Candidate(
              1,
              dates.length,
              dates,
              Double.NaN,
              fit.hansen().statistic(),
              score,
              fit == verdict.factors()));
    }
    return rows;
  }

  /** The factors to show: the estimate's, or else those behind common breaks; null if neither. */
  FactorGmm factors() {
    FactorGmm found = verdict.kind() == Kind.COMMON ? verdict.factors() : null;
    return estimate.withFactors() == null ? found : estimate.withFactors();
  }

  /** The dates to show: the estimate's factors', or else the verdict's. */
  List<Tables.Break> breaks() {
    return estimate.withFactors() == null ? verdict.breaks() : estimate.withFactors().breaks();
  }

  private Verdict judge() {
    List<CalmTests> evidence = diagnostics.evidence();
    Optional<CalmTests> strongest =
        evidence.stream()
            .min(Comparator.comparingDouble(kind -> kind.overall().orElseThrow().pValue()));
    strongest.ifPresent(kind -> byDate = kind.byDate());
    if (strength() < Tables.WEAK_F) {
      return Verdict.of(Kind.WEAK_INSTRUMENTS);
    }
    if (strongest.isEmpty()) {
      return Verdict.of(Kind.UNTESTED);
    }
    if (strongest.get().overall().orElseThrow().passes(BREAK_LEVEL / evidence.size())) {
      return Verdict.of(Kind.NONE);
    }
    Optional<Verdict> common =
        canFitFactors() && !models.cutsLags() ? byFactorsInLevels() : Optional.empty();
    if (tried.isEmpty()) {
      common = byDates(strongest.get(), List.of(), null);
    }
    return common.or(this::besideFactors).orElse(Verdict.of(Kind.INDIVIDUAL));
  }

  /** The strength of the instruments that hold whether or not effects break. */
  double strength() {
    if (askedFactors() > 1 && models.settings().combined() && estimate.ma() >= 0) {
      return estimate.strength();
    }
    return diagnostics.breakProof().map(LinearGmm::strength).orElse(estimate.strength());
  }

  private int askedFactors() {
    return estimate.withFactors() == null ? 0 : estimate.withFactors().factorCount();
  }

  /**
   * Factors that were not asked for are tried only on all the moments of most of the units. With
   * fewer, the search is slow and the factors are poorly identified.
   */
  private boolean canFitFactors() {
    if (diagnostics.breakProof().isEmpty() || models.settings().collapse()) {
      return false;
    }
    return askedFactors() > 0
        || (!models.sources().dynamic()
            && !models.cutsLags()
            && 2 * models.whole().size() >= models.data().size());
  }

  /** Stage 4: adds factors to the constant one until J passes, then tests the other dates. */
  private Optional<Verdict> byFactorsInLevels() {
    for (int count = 2; count <= Math.max(Estimate.MOST_FACTORS, askedFactors()); count++) {
      FactorGmm fit = models.inLevels(count).value();
      if (fit == null || fit.hansen().df() == 0) {
        break;
      }
      tried.add(fit);
      tests.put("factor_j", fit.hansen());
      if (fit.hansen().passes(ChiSquare.STRICT)) {
        List<Tables.Break> breaks = fit.breaks();
        List<Integer> dates = dates(breaks);
        return calmTestsAllowingFor(dates)
            .filter(calm -> !dates.isEmpty() && othersAreCalm(calm, dates))
            .map(calm -> new Verdict(Kind.COMMON, breaks, fit));
      }
    }
    return Optional.empty();
  }

  /**
   * Common breaks that are correlated spoil the products of one with another, and J then rejects.
   * Those products are dropped, unless so many dates break that the rest would have little power.
   */
  private Optional<CalmMoments> calmTestsAllowingFor(List<Integer> dates) {
    boolean correlated =
        diagnostics.breakProofFails() && 2 * dates.size() <= models.data().differences().size();
    List<Moment> valid =
        diagnostics.breakProofMoments().stream()
            .filter(moment -> !correlated || !joinsTwo(moment.products().get(0), dates))
            .toList();
    return models
        .linear(valid)
        .optional()
        .flatMap(fit -> CalmMoments.of(fit, models.lists(), diagnostics.ma()));
  }

  private boolean joinsTwo(Moment.Product product, List<Integer> dates) {
    return dates.contains(product.equation().period())
        && product.instrument() instanceof Centred instrument
        && dates.contains(instrument.units().period() - models.settings().lag());
  }

  private boolean othersAreCalm(CalmTests calm, List<Integer> dates) {
    Optional<ChiSquare> others = calm.outside(dates);
    others.ifPresent(test -> tests.put("other_dates", test));
    return others.filter(test -> test.passes(ChiSquare.STRICT)).isPresent();
  }

  /** Common breaks by each date's own test: up to a third reject, and the rest pass together. */
  private Optional<Verdict> byDates(CalmTests calm, List<Tables.Break> known, FactorGmm factors) {
    Map<Integer, Tables.Break> marked = new TreeMap<>();
    byDate.forEach(
        (date, test) -> {
          if (test.rejects(ChiSquare.STRICT / byDate.size())) {
            marked.put(date, test.asBreak(date, byDate.size()));
          }
        });
    if (marked.isEmpty()
        || marked.size() > Math.max(1, byDate.size() / 3)
        || !othersAreCalm(calm, List.copyOf(marked.keySet()))) {
      return Optional.empty();
    }
    known.forEach(found -> marked.putIfAbsent(found.date(), found));
    return Optional.of(new Verdict(Kind.COMMON, List.copyOf(marked.values()), factors));
  }

  /**
   * Stages 1 to 3, where the lags and leads fail or factors were asked for: fits factors that move
   * at any date on the differenced model, and tests for breaks beside them.
   */
  private Optional<Verdict> besideFactors() {
    boolean asked = models.settings().combined() && askedFactors() > 1;
    if (!canFitFactors() || !(asked || diagnostics.breakProofFails())) {
      return Optional.empty();
    }
    int most = asked ? askedFactors() : Estimate.MOST_FACTORS;
    for (int count = asked ? most : 2; count <= most; count++) {
      CalmBesideFactors calm = calmBeside(count).orElse(null);
      if (calm != null && (asked || calm.fit().hansen().passes(ChiSquare.STRICT))) {
        return judgeBeside(calm);
      }
    }
    return Optional.empty();
  }

  private Optional<CalmBesideFactors> calmBeside(int factors) {
    return models
        .wholeLists()
        .optional()
        .flatMap(
            lists -> {
              List<Moment> moments = lists.of(models.breakProofSets(), diagnostics.ma());
              return models
                  .combined(moments, factors)
                  .optional()
                  .map(fit -> new CalmBesideFactors(fit, moments, lists, diagnostics.ma()));
            });
  }

  private Optional<Verdict> judgeBeside(CalmBesideFactors calm) {
    Optional<ChiSquare> overall = calm.overall();
    FactorGmm fit = calm.fit();
    if (overall.isEmpty()) {
      return Optional.empty();
    }
    tests.put("no_individual_break", overall.get());
    byDate = calm.byDate();
    Verdict individual = new Verdict(Kind.INDIVIDUAL, List.of(), fit);
    if (!fit.hansen().passes(ChiSquare.STRICT)) {
      return Optional.of(individual);
    }
    List<Tables.Break> moves = fit.breaks();
    return overall.get().passes(BREAK_LEVEL) && !moves.isEmpty()
        ? Optional.of(new Verdict(Kind.COMMON, moves, fit))
        : Optional.of(byDates(calm, moves, fit).orElse(individual));
  }

  static List<Integer> dates(List<Tables.Break> breaks) {
    return breaks.stream().map(Tables.Break::date).toList();
  }
}
