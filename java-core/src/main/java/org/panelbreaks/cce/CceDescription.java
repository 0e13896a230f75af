package org.panelbreaks.cce;

import java.math.BigDecimal;
import java.util.List;
import org.panelbreaks.data.Schema;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Note;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.Partition;

/** The sentences that open a fit's summary. */
final class CceDescription {
  private CceDescription() {}

  /** The scan is null unless it gave the dates. */
  static List<String> of(CceSample sample, Plan plan, Partition regimes, PooledScan scan) {
    return List.of(
        model(sample, plan, regimes),
        estimates(sample, plan),
        scan == null ? dates(sample, plan) : scanned(plan, scan));
  }

  private static String scanned(Plan plan, PooledScan scan) {
    return plan.breaks() == BreakRequest.CHOSEN
        ? scan.whyScanned()
            + " It tests by sign flips at the "
            + percent(plan.alpha())
            + " level, and sees no change that leaves the mean slopes alone."
        : "The number of breaks was given, and the dates fit the pooled slopes best.";
  }

  private static String model(CceSample sample, Plan plan, Partition regimes) {
    List<String> known = Requirements.names(sample.model().knownFactors());
    return "Each unit has its own slopes"
        + (sample.model().intercept() ? " and intercept" : "")
        + ", fitted in levels by "
        + (!sample.model().hasInstruments()
            ? "least squares"
            : plan.debias()
                ? "Fuller's instrumental-variable estimator"
                : "two-stage least squares")
        + (sample.averaged()
            ? ", with cross-section averages standing in for common shocks."
            : known.isEmpty() ? ", with no allowance for common shocks." : ".")
        + (plan.debias() && !plan.lags().lags().isEmpty()
            ? " Its slopes are corrected for the bias that a lagged outcome brings."
            : "")
        + (known.isEmpty() ? "" : " It has its own loading on " + String.join(", ", known) + ".")
        + (sample.trend() ? " It has its own trend." : "")
        + (regimes.breaks() == 0
            ? ""
            : plan.byRegime()
                ? " Its other coefficients may change at each break too."
                : " Its other coefficients are the same in every regime.");
  }

  private static String estimates(CceSample sample, Plan plan) {
    Schema model = sample.model();
    return "The estimates are means of the units' slopes"
        + (model.weights() == null ? "" : ", weighted by " + model.weights().name())
        + (plan.trim() > 0 ? ", with " + percent(plan.trim()) + " cut from each tail" : "")
        + ", and their standard errors come from the spread across "
        + (model.hasClusters()
            ? Note.count(sample.rows().clusters(), "cluster") + " of " + model.clusterName()
            : "units")
        + ".";
  }

  private static String dates(CceSample sample, Plan plan) {
    if (plan.dates() != null) {
      return "The dates were given.";
    }
    if (plan.breaks() == 0) {
      return "No break was looked for.";
    }
    boolean instrumented = plan.dating() == CceBreaks.Dating.IV;
    return (plan.breaks() == BreakRequest.CHOSEN
            ? "The number of breaks was chosen by tests at the " + percent(plan.alpha()) + " level"
            : "The number of breaks was fixed at " + plan.breaks())
        + ". Dates minimise the units' total sum of squares"
        + (instrumented ? " on their first-stage fits" : "")
        + (sample.model().hasInstruments() && !instrumented ? " without instruments" : "")
        + ", in regimes of at least "
        + Note.count(plan.minLength(), "period")
        + ".";
  }

  private static String percent(double share) {
    return Labels.plain(BigDecimal.valueOf(share).movePointRight(2).doubleValue()) + "%";
  }
}
