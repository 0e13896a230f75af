package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;

/** The sentences that say what was fitted and what the verdict is. */
record Wording(Models models, Estimate estimate) {
  List<String> description() {
    List<String> sentences = new ArrayList<>(List.of(estimator(), effects()));
    estimate.choices().stream()
        .filter(Tables.OrderChoice::chosen)
        .map(
            choice ->
                String.format(
                    Locale.ROOT,
                    "`%s = %d` was chosen by %s.",
                    choice.argument(),
                    choice.value(),
                    models.settings().criterion() == Criterion.SEQUENTIAL
                        ? "sequential J tests"
                        : models.settings().criterion().name()))
        .forEach(sentences::add);
    return sentences;
  }

  private String estimator() {
    int steps = models.settings().steps();
    return (steps == 0 ? "Simple IV" : steps == 1 ? "One-step GMM" : "Two-step GMM")
        + (estimate.inLevels() ? " in levels" : " in first differences")
        + ", with period effects and "
        + Note.count(estimate.fit().momentCount(), "moment")
        + ". Standard errors are clustered by unit"
        + (steps == 2 ? ", with Windmeijer's correction." : ".");
  }

  private String effects() {
    FactorGmm factors = estimate.withFactors();
    String loadings =
        factors == null
            ? ""
            : "Units load on "
                + Note.count(factors.factorCount(), "common factor")
                + (estimate.inLevels()
                    ? ", counting any constant effect."
                    : ", one of them constant. ");
    if (estimate.inLevels()) {
      return loadings;
    }
    if (estimate.ma() < 0) {
      return loadings + "The moments allow no individual breaks.";
    }
    return loadings
        + "Each unit's effect may break in any period, "
        + (estimate.ma() == 0
            ? "with breaks uncorrelated over time."
            : "with breaks that follow an MA(" + estimate.ma() + ") process.");
  }

  /** The instruments, with one name for each set and variable. */
  List<String> instruments() {
    Demeaned data = models.data();
    List<String> outcome =
        models.sources().dynamic() ? List.of(data.schema().outcome().name()) : List.of();
    List<String> own = models.sources().own().stream().map(data::name).toList();
    List<String> names = new ArrayList<>();
    if (estimate.inLevels() || models.settings().steps() == 0) {
      outcome.forEach(
          name -> names.add(name + (estimate.inLevels() ? " (past levels)" : " (simple IV)")));
      own.forEach(name -> names.add(name + (estimate.inLevels() ? " (levels)" : " (simple IV)")));
      return names;
    }
    outcome.forEach(name -> names.add(name + " (" + sets(true) + ")"));
    own.forEach(
        name -> names.add(name + " (" + (estimate.ma() < 0 ? noBreak() : sets(false)) + ")"));
    return names;
  }

  private String noBreak() {
    return models.sets().contains(MomentSet.FIRST_EQUATION)
        ? "no_break, first_equation"
        : "no_break";
  }

  private String sets(boolean ofOutcome) {
    return models.sets().stream()
        .filter(set -> set.ofOutcome() == ofOutcome)
        .map(Options::spelling)
        .collect(Collectors.joining(", "));
  }

  String verdict(Sequence sequence) {
    Verdict verdict = sequence.verdict();
    return "Verdict: "
        + switch (verdict.kind()) {
          case NONE -> "no breaks. The tests find no sign that the unit effects shift.";
          case COMMON ->
              "common breaks. The unit effects shift together, at "
                  + dates(verdict.breaks())
                  + ", and there is no sign of other breaks. The within estimate may be biased.";
          case INDIVIDUAL ->
              "individual breaks. The unit effects shift, and "
                  + (verdict.factors() == null ? "a few common dates do" : "common factors do")
                  + " not account for it. The within estimate may be biased.";
          case WEAK_INSTRUMENTS ->
              String.format(
                  Locale.ROOT,
                  "the instruments are too weak to tell whether the unit effects break (F = %.1f).",
                  sequence.strength());
          case UNTESTED ->
              sequence.diagnostics().feedback()
                  ? "there is none. The regressors react to past shocks, which the tests cannot"
                      + " tell from breaks."
                  : "there is none. The data do not allow a test for breaks; the notes say why.";
        };
  }

  private String dates(List<Tables.Break> breaks) {
    return models.data().schema().periods().name()
        + " "
        + breaks.stream()
            .map(found -> models.data().schema().periods().label(found.date()))
            .collect(Collectors.joining(", "));
  }
}
