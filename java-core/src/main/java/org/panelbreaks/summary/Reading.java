package org.panelbreaks.summary;

/**
 * A test's name in words, and what each of its outcomes means.
 *
 * @param rejected the reading where the p-value is small, or the first stage is weak
 */
public record Reading(String label, String rejected, String kept) {
  private static final String HAUSMAN = "_hausman";

  /** A test that is not listed keeps its name, with no reading. Breaks are in slopes or effects. */
  public static Reading of(String test, boolean effects) {
    if (test.endsWith(HAUSMAN)) {
      Reading plain = of(test.substring(0, test.length() - HAUSMAN.length()), effects);
      return new Reading(plain.label + " (Hausman)", plain.rejected, plain.kept);
    }
    return switch (test) {
      case "no_break" ->
          new Reading(
              "No break",
              effects ? "the unit effects break" : "the coefficients change",
              "no clear sign of a break");
      case "no_further_break" ->
          new Reading("No further break", "there is another change", "no clear sign of another");
      case "fixed_effects" ->
          new Reading(
              "Fixed unit effects", "they shift at the breaks", "no clear sign that they shift");
      case "chow" ->
          new Reading("No break at these dates", "the coefficients change", "no clear change");
      case "hansen_j" ->
          new Reading(
              "Hansen's J", "the instruments or the model fail", "no sign of invalid instruments");
      case "first_stage_f" ->
          new Reading("First-stage F", "weak instruments (below 10)", "not weak (10 or more)");
      case "first_stage_f_robust" ->
          new Reading(
              "First-stage F, clustered", "weak instruments (below 10)", "not weak (10 or more)");
      case "ar1" ->
          new Reading(
              "Arellano-Bond AR(1)",
              "correlated, as differences should be",
              "errors in levels may be a random walk");
      case "ar2" ->
          new Reading(
              "Arellano-Bond AR(2)",
              "errors in levels are serially correlated",
              "no sign of serial correlation");
      case "pesaran_cd" ->
          new Reading("Pesaran's CD", "units share shocks", "no correlation on average");
      case "slope_homogeneity" ->
          new Reading("Same slopes", "units' slopes differ", "no clear difference between units");
      case "mean_change" ->
          new Reading(
              "Same mean slopes",
              "they differ from the regime before",
              "no clear change in the means");
      case "ma_order" ->
          new Reading("MA order", "a higher `ma` is needed", "no sign that `ma` is too low");
      case "feedback" ->
          new Reading("No feedback", "regressors react to past shocks", "no sign of feedback");
      case "ahn_schmidt" ->
          new Reading("Ahn-Schmidt", "the unit effects break", "no clear sign of a break");
      case "ahn_schmidt_variance" ->
          new Reading(
              "Ahn-Schmidt, with variance",
              "the effects break, or the variance moves",
              "no sign of a break or a moving variance");
      case "factor_j" ->
          new Reading(
              "Common factors",
              "these factors do not explain the breaks",
              "these factors can explain the breaks");
      case "no_individual_break" ->
          new Reading(
              "No other breaks", "there are breaks beside the factors", "no sign of other breaks");
      case "other_dates" ->
          new Reading(
              "No other dates", "there are breaks at other dates", "no sign of other dates");
      default -> new Reading(test, "", "");
    };
  }
}
