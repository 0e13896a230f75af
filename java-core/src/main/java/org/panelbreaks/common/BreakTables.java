package org.panelbreaks.common;

import static org.panelbreaks.inference.Tables.NONE;

import java.util.Arrays;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.DateSet;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Wald;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.pooled.Uncertainty;
import org.panelbreaks.search.Partition;

/** Fills one group's breaks, profile and candidates, and its test of no break. */
final class BreakTables {
  private final Model model;
  private final Dating dating;
  private final Uncertainty uncertainty;
  private final PooledEvidence evidence;
  private final int part;
  private final int group;
  private final UsableRows rows;
  private final Partition dates;

  /** The group is one part of the fit behind {@code uncertainty}. */
  BreakTables(Model model, Dating dating, Uncertainty uncertainty, int part, int group) {
    this.model = model;
    this.dating = dating;
    this.uncertainty = uncertainty;
    evidence = new PooledEvidence(model, dating, uncertainty, part);
    this.part = part;
    this.group = group;
    rows = model.equations().rows();
    dates = dating.dates();
  }

  void addTo(Fit.Builder fit, Run run, Detail detail) {
    double[][] profiles = detail == Detail.FULL ? dating.search().profiles(dates) : null;
    double[] removals = detail == Detail.FULL ? dating.search().loss().removals(dates) : null;
    for (int b = 0; b < dates.breaks(); b++) {
      boolean fixed = model.settings().request().isKnown(rows.panelPeriod(dates.date(b)));
      Wald test = uncertainty.test(part, b);
      DateSet set =
          fixed || profiles == null
              ? null
              : evidence.dateSet(b, profiles[b], removals[b], uncertainty.effectiveTest(part, b));
      fit.add(
          new Tables.Break(
              group,
              rows.panelPeriod(dates.date(b)),
              test.statistic(),
              fixed
                  ? dating.tests().given(uncertainty, part, b)
                  : dating.tests().searched(uncertainty, part, b),
              set == null ? NONE : rows.panelPeriod(set.low()),
              set == null ? NONE : rows.panelPeriod(set.high())));
      for (int t = dates.start(b) + 1; profiles != null && t < dates.end(b + 1); t++) {
        if (!Double.isNaN(profiles[b][t])) {
          fit.add(new Tables.ProfilePoint(group, b + 1, rows.panelPeriod(t), profiles[b][t]));
        }
      }
    }
    if (detail == Detail.FULL) {
      addCandidates(fit);
      addNoBreakTest(fit, run);
    }
  }

  private void addCandidates(Fit.Builder fit) {
    for (Dating.Trial trial : dating.trials()) {
      fit.add(
          new Tables.Candidate(
              group,
              trial.dates().breaks(),
              Arrays.stream(trial.dates().dates()).map(rows::panelPeriod).toArray(),
              trial.penalty(),
              trial.loss(),
              trial.criterion(),
              trial.dates().equals(dates)));
    }
  }

  private void addNoBreakTest(Fit.Builder fit, Run run) {
    PooledEvidence.Tested best = evidence.noBreak(run);
    if (best != null) {
      Wald test = best.test();
      fit.add(
          new Tables.Test(group, NONE, "no_break", test.statistic(), test.rank(), best.pValue()));
    }
  }
}
