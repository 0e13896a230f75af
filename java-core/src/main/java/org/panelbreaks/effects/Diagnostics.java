package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The specification tests. Those for breaks start from the lags and leads at the MA order in force,
 * whichever moments the estimate uses, so that they mean the same in every call.
 */
final class Diagnostics {
  static final String NO_BREAK = "no_break";
  static final String MA_ORDER = "ma_order";
  static final String FEEDBACK = "feedback";

  private static final String HAUSMAN = "_hausman";

  private final Models models;
  private final int ma;
  private final List<Moment> breakProofMoments;
  private final LinearGmm breakProof;
  private final Map<String, ChiSquare> tests = new LinkedHashMap<>();
  private final List<String> skipped = new ArrayList<>();
  private final List<CalmTests> evidence = new ArrayList<>();
  private boolean feedback;

  Diagnostics(Models models, Estimate estimate) {
    this.models = models;
    ma = Math.max(estimate.ma(), 0);
    breakProofMoments = models.lists().of(models.breakProofSets(), ma);
    breakProof = models.linear(breakProofMoments).value();
    // Factors spoil the lags and leads, so the tests among those would mislead.
    boolean amongBreakProof = estimate.withFactors() == null;
    if (!models.sources().own().isEmpty()) {
      testBreaksAndFeedback(amongBreakProof);
    }
    if (amongBreakProof) {
      testMaOrder(estimate);
    }
    if (models.sources().dynamic()) {
      boolean ownMoments = estimate.fit() instanceof LinearGmm && models.settings().steps() > 0;
      testAhnSchmidt(ownMoments || breakProof == null ? estimate.fit() : breakProof);
    }
  }

  private void testBreaksAndFeedback(boolean reportFeedback) {
    Optional<CalmMoments> calm =
        breakProof().flatMap(fit -> CalmMoments.of(fit, models.lists(), ma));
    record(NO_BREAK, calm.flatMap(CalmMoments::bothTests));
    List<Moment> lags = models.lists().of(models.setsWith(MomentSet.LAGS), ma);
    Optional<FurtherMoments.Tests> leads = against(lags, breakProofMoments);
    if (reportFeedback) {
      record(FEEDBACK, leads);
    }
    feedback =
        leads.filter(test -> test.sargan().rejects(ChiSquare.STRICT)).isPresent()
            && !models.linear(lags).value().hansen().rejects(ChiSquare.STRICT);
    // Feedback spoils the same moments as a break, so their test then says nothing of breaks.
    calm.filter(test -> !feedback).ifPresent(evidence::add);
  }

  /** Leads are left out where the call does not trust them, or feedback spoils them. */
  private void testMaOrder(Estimate estimate) {
    boolean leads = estimate.ma() < 0 || models.sets().contains(MomentSet.LEADS);
    Set<MomentSet> sets =
        leads && !feedback ? models.breakProofSets() : models.setsWith(MomentSet.LAGS);
    record(MA_ORDER, against(models.lists().of(sets, ma + 1), models.lists().of(sets, ma)));
  }

  /** Tests the moments of the second list that are not in the first. */
  private Optional<FurtherMoments.Tests> against(List<Moment> fewer, List<Moment> more) {
    Set<Moment> kept = new HashSet<>(fewer);
    List<Moment> doubted = more.stream().filter(m -> !kept.contains(m)).toList();
    if (doubted.isEmpty()) {
      return Optional.empty();
    }
    return models
        .linear(fewer)
        .optional()
        .flatMap(fit -> fit.further(doubted))
        .flatMap(further -> further.test(doubted));
  }

  private void testAhnSchmidt(SlopeFit fit) {
    if (fit instanceof LinearGmm linear) {
      AhnSchmidt covariances = AhnSchmidt.ofCovariances(linear);
      recordOne("ahn_schmidt", covariances.overall());
      recordOne("ahn_schmidt_variance", AhnSchmidt.ofVariances(linear).overall());
      evidence.add(covariances);
    }
  }

  private void record(String name, Optional<FurtherMoments.Tests> both) {
    recordOne(name, both.map(FurtherMoments.Tests::sargan));
    both.ifPresent(pair -> tests.put(name + HAUSMAN, pair.hausman()));
  }

  private void recordOne(String name, Optional<ChiSquare> test) {
    test.ifPresentOrElse(result -> tests.put(name, result), () -> skipped.add(name));
  }

  /** The MA order that the tests allow for. */
  int ma() {
    return ma;
  }

  List<Moment> breakProofMoments() {
    return breakProofMoments;
  }

  /** The fit that the tests start from; empty where the data do not allow it. */
  Optional<LinearGmm> breakProof() {
    return Optional.ofNullable(breakProof);
  }

  /** Whether J rejects that fit. */
  boolean breakProofFails() {
    return breakProof != null && breakProof.hansen().rejects(ChiSquare.STRICT);
  }

  Map<String, ChiSquare> tests() {
    return tests;
  }

  /** The tests that the data do not allow. */
  List<String> skipped() {
    return skipped;
  }

  /** The kinds of test that speak of breaks. */
  List<CalmTests> evidence() {
    return evidence.stream().filter(kind -> kind.overall().isPresent()).toList();
  }

  /** Whether the leads fail while the lags hold. */
  boolean feedback() {
    return feedback;
  }

  boolean rejects(String test) {
    return tests.containsKey(test) && tests.get(test).rejects(ChiSquare.STRICT);
  }
}
