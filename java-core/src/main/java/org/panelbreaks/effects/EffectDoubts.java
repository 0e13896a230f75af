package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.panelbreaks.effects.Verdict.Kind;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Note;

/** The notes on what the tests say against the reported fit. They warn at the 1% level. */
final class EffectDoubts {
  /** Two-step weights and J are unreliable with fewer units than this for each moment. */
  private static final int UNITS_PER_MOMENT = 4;

  /** Units times moments squared, at which the tests' cross-products take about a second. */
  private static final double SLOW_WORK = 1e9;

  /** A round figure. With fewer moments than this, it is the units that take the time. */
  private static final int MANY_MOMENTS = 200;

  private final Models models;
  private final Estimate estimate;
  private final Diagnostics diagnostics;
  private final Sequence sequence;
  private final List<Note> notes = new ArrayList<>();

  private EffectDoubts(Sequence sequence) {
    this.sequence = sequence;
    models = sequence.models();
    estimate = sequence.estimate();
    diagnostics = sequence.diagnostics();
  }

  static List<Note> of(Sequence sequence) {
    EffectDoubts doubts = new EffectDoubts(sequence);
    doubts.ofInstruments();
    doubts.ofMoments();
    doubts.ofVerdict();
    doubts.ofMissingTests();
    return doubts.notes;
  }

  /** What the user should know before the fit starts: that its moments are too many. */
  static Optional<String> ofMomentCount(Models models) {
    int moments = models.mostMoments();
    int units = models.data().size();
    boolean slow = moments >= MANY_MOMENTS && (double) units * moments * moments >= SLOW_WORK;
    boolean crowded = moments * UNITS_PER_MOMENT > units;
    String harm = slow && crowded ? "slow and unreliable" : slow ? "slow" : "unreliable";
    String text = "%d moments for %d units make the fit and its tests %s. %s";
    return slow || crowded
        ? Optional.of(String.format(Locale.ROOT, text, moments, units, harm, Checks.FEWER_MOMENTS))
        : Optional.empty();
  }

  private void warn(boolean condition, String format, Object... values) {
    if (condition) {
      notes.add(Note.doubt(String.format(Locale.ROOT, format, values)));
    }
  }

  private void ofInstruments() {
    SlopeFit fit = estimate.fit();
    boolean weak = estimate.strength() < Tables.WEAK_F;
    warn(
        weak,
        "The instruments are weak (first-stage F = %.1f, below 10), as when a regressor is close to"
            + " a random walk. The estimates may be as biased as the within estimate, and the tests"
            + " may miss it. Distant periods add little, so `max_lags` or `collapse` may help.",
        estimate.strength());
    warn(
        !weak && sequence.verdict().kind() == Kind.WEAK_INSTRUMENTS,
        "The instruments that hold under breaks are weak (F = %.1f, below 10), so the tests cannot"
            + " check what this fit assumes of the unit effects.",
        sequence.strength());
    boolean crowded = isCrowded(fit);
    boolean testsCrowded = diagnostics.breakProof().filter(EffectDoubts::isCrowded).isPresent();
    if (!crowded && !testsCrowded && models.mostMoments() >= MANY_MOMENTS) {
      ofMomentCount(models).map(Note::info).ifPresent(notes::add);
    }
    warn(
        crowded,
        "There are %d moments for only %d units. Too many instruments bias the estimates and blunt"
            + " the tests. %s",
        fit.momentCount(),
        fit.data().size(),
        Checks.FEWER_MOMENTS);
    warn(
        !crowded && testsCrowded,
        "The tests use so many moments for %d units that they may miss breaks. %s",
        models.data().size(),
        Checks.FEWER_MOMENTS);
    EffectSettings settings = models.settings();
    for (int k : models.sources().own()) {
      warn(
          models.data().schema().regressors().get(k).term().shifted()
              && settings.lag() == 0
              && estimate.ma() == 0
              && (settings.combined() || !settings.hasFactors()),
          "`%s` is shifted in time, so a break may move it in another period than its own, which"
              + " spoils its instruments. Set `lag` to that delay, or raise `ma`.",
          models.data().name(k));
    }
  }

  private static boolean isCrowded(SlopeFit fit) {
    return fit.momentCount() * UNITS_PER_MOMENT > fit.data().size();
  }

  private void ofMoments() {
    FactorGmm factors = estimate.withFactors();
    warn(
        estimate.fit().hansen().rejects(ChiSquare.STRICT),
        "Hansen's J rejects the moments, so the estimates may be biased. %s",
        factors == null
            ? "Breaks may be correlated over time (set `ma = \"auto\"`), or common (set `factors`)."
            : "Raise `factors`, or allow for individual breaks with `moments` and `ma`.");
    warn(
        factors != null && factors.factorCount() > 1 && models.cutsLags(),
        "Under `max_lags`, a factor that stays level for a while is poorly identified. The slopes"
            + " hold, but the factors and their dates may not. Check `date_tests`.");
    warn(
        factors != null && !factors.settled(),
        "The search for the factors did not settle, which suggests too many. Lower `factors`.");
    warn(
        estimate.ma() >= 0 && diagnostics.rejects(Diagnostics.MA_ORDER),
        "The test of the MA order rejects `ma = %d`. Raise it, or set it to \"auto\".",
        estimate.ma());
    boolean needsLeads =
        models.settings().steps() > 0
            && (estimate.ma() < 0
                || estimate.inLevels()
                || models.sets().contains(MomentSet.LEADS)
                || models.sets().contains(MomentSet.FIRST_EQUATION));
    warn(
        needsLeads && diagnostics.feedback(),
        "The regressors seem to react to past shocks, so their later values are not valid"
            + " instruments. Set `moments = \"lags\"`.");
  }

  private void ofVerdict() {
    Verdict verdict = sequence.verdict();
    FactorGmm factors = estimate.withFactors();
    boolean allowsBreaks = estimate.ma() >= 0 && !estimate.inLevels();
    warn(
        !allowsBreaks
            && (verdict.kind() == Kind.INDIVIDUAL
                || (verdict.kind() == Kind.COMMON && factors == null)),
        "The tests find breaks that this fit does not allow for, so its estimates may be biased%s."
            + " Use the moments \"lags\" and \"leads\", with `ma` at least 0.",
        factors == null ? "" : " even if its J passes");
    FactorGmm found = verdict.factors();
    warn(
        factors == null && found != null && diagnostics.breakProofFails(),
        "Common factors would explain why the lags and leads fail. Try `factors = %d`%s.",
        found == null ? 0 : found.factorCount(),
        found != null && found.inDifferences() ? " with the moments \"lags\" and \"leads\"" : "");
    List<Tables.OrderChoice> choices = estimate.choices();
    warn(
        !choices.isEmpty() && choices.stream().allMatch(row -> row.pValue() < ChiSquare.STRICT),
        "Hansen's J rejects every value of `%s` that was tried.",
        choices.isEmpty() ? "" : choices.get(0).argument());
  }

  private void ofMissingTests() {
    if (!diagnostics.skipped().isEmpty()) {
      notes.add(
          Note.info(
              "These tests are left out: "
                  + String.join(", ", diagnostics.skipped())
                  + ". They need more periods in which the regressors change, or more units than their moments,"
                  + " which `max_lags` and `collapse` cut."));
    }
    if (diagnostics.tests().values().stream().anyMatch(test -> Double.isNaN(test.statistic()))) {
      notes.add(
          Note.info(
              "A Hausman test has no value, since its two fits are equally precise in some"
                  + " direction. Use the Sargan difference beside it."));
    }
  }
}
