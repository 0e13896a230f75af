package org.panelbreaks.bai;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.panelbreaks.data.Field;
import org.panelbreaks.inference.EffectiveClusters;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.panel.Note;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.ViewEstimates;

/** The notes that say what the tests could not do, and when not to trust them. */
final class TestDoubts {
  private TestDoubts() {}

  static List<Note> of(TestedModel model, TestResults results, Partition dates) {
    List<Note> notes = new ArrayList<>();
    addOfFlips(notes, model, results);
    addOfRange(notes, model, results, dates);
    int blank =
        IntStream.rangeClosed(1, results.mostBreaks())
            .filter(breaks -> Double.isNaN(results.supF(breaks).statistic()))
            .findFirst()
            .orElse(0);
    if (blank > 0) {
      String text =
          "supF("
              + blank
              + ") is blank, as is any other statistic whose variance is singular: there are too"
              + " few clusters, units or rows for its jumps. Use another `vcov`, or fewer"
              + " `breaking` regressors.";
      notes.add(new Note(text, blank == 1));
    }
    if (model.fit(dates).isExact()) {
      notes.add(
          Note.doubt(
              "With these breaks the model fits almost exactly, so standard errors and further"
                  + " tests are lost in rounding."));
    }
    Field lag =
        model.data().schema().regressors().stream()
            .filter(field -> field.term().isLaggedOutcome())
            .findFirst()
            .orElse(null);
    if (lag != null && model.series() > 0 && model.data().rows().units() > 1) {
      notes.add(
          Note.doubt(
              String.format(
                  Locale.ROOT,
                  "With unit effects, the slope of `%s` has Nickell's bias, of the order of 1/T,"
                      + " here %.2f. In a short panel that can read as a break. common_breaks with"
                      + " instruments avoids it.",
                  lag.name(),
                  1.0 / (model.shifts() ? dates.shortest() : model.periods()))));
    }
    return notes;
  }

  private static void addOfFlips(List<Note> notes, TestedModel model, TestResults results) {
    String clusters = Note.count(model.data().rows().clusters(), "cluster");
    if (results.flips() == null) {
      if (model.settings().draws() > 0) {
        notes.add(
            Note.doubt(
                "With "
                    + clusters
                    + " and "
                    + model.periods()
                    + " periods there is too little to flip, so the asymptotic tables decide. They"
                    + " are unreliable in so small a sample."));
      }
      return;
    }
    if (results.flips().bundles().ofCluster() == null) {
      notes.add(
          Note.info(
              "With only "
                  + clusters
                  + ", runs of periods are flipped. That assumes that errors far apart in time are"
                  + " unrelated."));
    }
    if (results.flips().bundles().ofCluster() != null && model.periodWeights() != null) {
      addOfGiants(notes, model, results.dates(1));
    }
    if (!results.recomputes() && model.settings().vcov() != TestVcov.CLASSICAL) {
      notes.add(
          Note.info(
              "In a problem of this size, the sign flips judge the classical form of each"
                  + " statistic, which needs no pass over the rows. The p-values are as robust as"
                  + " the flips, whatever `vcov` is."));
    }
  }

  /** Period means spread a giant's regressors over all clusters, which flips take as unrelated. */
  private static void addOfGiants(List<Note> notes, TestedModel model, Partition dates) {
    int clusters = model.data().rows().clusters();
    double effective =
        new ViewEstimates(model.views(), model.fit(dates), Vcov.CLUSTER).fewestClusters();
    if (EffectiveClusters.areFew(effective, clusters)) {
      notes.add(
          Note.doubt(
              String.format(
                  Locale.ROOT,
                  "A few of the %s clusters carry the test: as few as %.1f in effect. With period"
                      + " effects the sign flips can then reject too often. Confirm a break in logs"
                      + " or rates, or with effects = \"unit\".",
                  clusters,
                  effective)));
    }
  }

  private static void addOfRange(
      List<Note> notes, TestedModel model, TestResults results, Partition dates) {
    BreakRequest request = model.settings().request();
    int most = results.mostBreaks();
    if (request.maxBreaks() != BreakRequest.NO_CAP && most < request.maxBreaks()) {
      notes.add(
          Note.info(
              "`max_breaks` is "
                  + request.maxBreaks()
                  + ", but regimes that are long enough and identify every slope leave room for "
                  + most
                  + "."));
    }
    if (request.fixedBreaks() < 0 && dates.breaks() == most) {
      notes.add(
          Note.info(
              "The last test in the sequence rejects, so there may be more than "
                  + Note.count(most, "break")
                  + ". Raise `max_breaks`, or lower `trimming`."));
    }
    if (most > LimitLaw.MOST_BREAKS || model.breaking() > LimitLaw.MOST_REGRESSORS) {
      notes.add(
          Note.info(
              "Critical values are blank beyond "
                  + LimitLaw.MOST_BREAKS
                  + " breaks or "
                  + LimitLaw.MOST_REGRESSORS
                  + " breaking coefficients."));
    }
    if (results.trimming().isNarrowed() && most > 1) {
      notes.add(
          Note.info(
              "Of the critical values, only those of one break allow for `between`. The others are"
                  + " too high."));
    }
  }
}
