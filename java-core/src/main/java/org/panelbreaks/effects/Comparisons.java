package org.panelbreaks.effects;

import java.util.LinkedHashMap;
import java.util.Map;
import org.panelbreaks.inference.Detail;

/** The other estimates of the slopes, to set beside the reported one. */
final class Comparisons {
  private Comparisons() {}

  /** By name, those that the data allow. All but the within estimate wait for a full fit. */
  static Map<String, SlopeEstimate> of(Sequence sequence, Detail detail) {
    Models models = sequence.models();
    Map<String, SlopeEstimate> others = new LinkedHashMap<>();
    models.within().ifPresent(within -> others.put("within", models.data().asWritten(within)));
    if (detail != Detail.FULL) {
      return others;
    }
    Map<String, SlopeFit> fits = new LinkedHashMap<>();
    fits.put("simple_iv", models.simpleIv(sequence.diagnostics().ma()).value());
    if (!models.sources().own().isEmpty()) {
      fits.put("no_break", models.linear(models.lists().of(models.breakProofSets(), -1)).value());
    }
    sequence.diagnostics().breakProof().ifPresent(fit -> fits.put("break_proof", fit));
    FactorGmm found = sequence.verdict().factors();
    if (found != null) {
      fits.put(found.inDifferences() ? "combined" : "factor", found);
    }
    fits.values().removeIf(fit -> fit == null || fit == sequence.estimate().fit());
    int steps = models.settings().steps();
    fits.forEach(
        (name, fit) ->
            others.put(
                name, models.data().asWritten(fit.slopes("simple_iv".equals(name) ? 1 : steps))));
    return others;
  }
}
