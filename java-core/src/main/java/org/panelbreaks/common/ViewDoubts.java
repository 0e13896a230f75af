package org.panelbreaks.common;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.EffectiveClusters;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.panel.Note;
import org.panelbreaks.pooled.Uncertainty;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.DateScan;
import org.panelbreaks.views.JointScan;
import org.panelbreaks.views.ScanDating;
import org.panelbreaks.views.Transform;
import org.panelbreaks.views.ViewData;
import org.panelbreaks.views.ViewEstimates;

/** The notes that say when not to trust a fit in a view. */
final class ViewDoubts {
  private ViewDoubts() {}

  /** With {@code runs}, how many periods share each estimate of {@code by_period}. */
  static List<Note> of(
      ScanDating.Found found,
      ViewEstimates estimates,
      SignFlips flips,
      Vcov vcov,
      BreakSettings settings,
      int runs) {
    ViewData data = found.fit().data();
    int clusters = data.rows().clusters();
    List<Note> notes = new ArrayList<>();
    if (flips.bundles().ofCluster() == null) {
      notes.add(fewClusters(clusters, flips));
    } else if (EffectiveClusters.areFew(estimates.fewestClusters(), clusters)) {
      notes.add(EffectiveClusters.note(estimates.fewestClusters(), clusters, "", true));
    }
    if (found.fit().isExact()) {
      notes.add(
          Note.doubt(
              "The model fits almost exactly, so standard errors and small breaks are lost in rounding. Check whether a regressor restates the outcome."));
    } else if (settings.fixedBreaks() < 0) {
      notes.addAll(ofBlockedDates(found, settings.minLength(), data.kept(settings.request())));
    }
    notes.addAll(ofLaggedOutcome(found));
    if (vcov == Vcov.HETERO) {
      notes.add(
          Note.doubt(
              "vcov = \"hetero\" ignores serial correlation, so its standard errors are likely too small. Use the default."));
    }
    if (vcov == Vcov.DRISCOLL_KRAAY && found.dates().shortest() < Uncertainty.LONG_REGIME) {
      notes.add(
          Note.doubt(
              "Driscoll-Kraay errors need regimes of 20 periods or more, and one has "
                  + found.dates().shortest()
                  + ". They are likely too small."));
    }
    if (runs > 1) {
      notes.add(
          Note.info(
              "In a panel of this size, `by_period` gives one estimate to each run of "
                  + runs
                  + " periods."));
    }
    return notes;
  }

  private static Note fewClusters(int clusters, SignFlips flips) {
    String few = "With only " + Note.count(clusters, "cluster") + ", their signs cannot be flipped";
    return flips.bundles().suffice()
        ? Note.info(
            few
                + ", so runs of periods are flipped instead. That assumes that errors far apart in time are unrelated.")
        : Note.doubt(
            few
                + ", and there are too few periods to flip runs of those. No break was tested for. Set `n_breaks` to date one.");
  }

  private static List<Note> ofBlockedDates(ScanDating.Found found, int minLength, Partition kept) {
    if (found.first().seen().isEmpty()) {
      return List.of(
          Note.doubt(
              "No break was sought: no date leaves two regimes that are long enough and identify every slope. Lower `min_length`, or name fewer regressors in `breaking`."));
    }
    JointScan.Seen seen = found.first().seen().get(0);
    UsableRows rows = found.fit().data().rows();
    // Near the ends, a regime may simply have too few rows.
    int margin =
        Math.max(
            DateScan.shortestRegime(true, minLength),
            2 * found.fit().roles().regressors() / rows.units() + 1);
    double[] falls = seen.falls().byDate();
    int[] blocked =
        Indices.where(falls.length, t -> kept.hasRoomFor(t, margin) && Double.isNaN(falls[t]));
    return blocked.length == 0 ? List.of() : List.of(PooledDoubts.blocked("", blocked, rows));
  }

  private static List<Note> ofLaggedOutcome(ScanDating.Found found) {
    ViewData data = found.fit().data();
    boolean plain =
        found.view().transform() == Transform.DIFFERENCE
            && data.effects().differenced()
            && data.series(data.none()).size() == 1;
    Field lag =
        data.schema().modelFields().stream()
            .filter(field -> field.term().isLaggedOutcome())
            .findFirst()
            .orElse(null);
    if (lag == null || plain) {
      return List.of();
    }
    int periods = found.view().shifting() ? found.dates().shortest() : data.periods();
    return List.of(
        Note.doubt(
            String.format(
                Locale.ROOT,
                "This view takes the model's columns as strictly exogenous, and `%s` is not. Its slope"
                    + " has Nickell's bias, of the order of 1/T, here %.2f. First differences with"
                    + " instruments avoid it.",
                lag.name(),
                1.0 / periods)));
  }
}
