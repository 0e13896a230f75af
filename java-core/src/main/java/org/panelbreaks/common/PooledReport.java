package org.panelbreaks.common;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.BlankLevels;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.pooled.CoefficientTables;
import org.panelbreaks.pooled.InstrumentTests;
import org.panelbreaks.pooled.LevelFit;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.pooled.Uncertainty;
import org.panelbreaks.search.Partition;

/** Fits each group at its dates, and fills the tables that common and grouped breaks share. */
public final class PooledReport {
  private final Fit.Builder fit;
  private final Model model;
  private final Equations equations;
  private final boolean grouped;
  private final Run run;
  private final Detail detail;

  /** With {@code grouped}, terms and notes name their group. */
  public PooledReport(Fit.Builder fit, Model model, boolean grouped, Run run, Detail detail) {
    this.fit = fit;
    this.model = model;
    this.grouped = grouped;
    this.run = run;
    this.detail = detail;
    equations = model.equations();
  }

  /** Adds these groups, numbered from 1. */
  public void add(List<Dating> groups) {
    List<Uncertainty> fits = fitAll(groups);
    CoefficientTables tables = new CoefficientTables(fit, model.settings().level(), grouped);
    int group = 1;
    for (Uncertainty uncertainty : fits) {
      Attempt.require(unidentified(uncertainty.refit(), fits.size() > 1 ? where(group) : ""));
      tables.add(uncertainty, group);
      for (int part = 0; part < uncertainty.refit().parts(); part++, group++) {
        Dating dating = groups.get(group - 1);
        new BreakTables(model, dating, uncertainty, part, group).addTo(fit, run, detail);
        if (detail == Detail.FULL) {
          addDiagnostics(tables, dating, group);
          fit.notes(PooledDoubts.ofGroup(model, dating, uncertainty, part, where(group)));
          fit.notes(SecondLook.at(model, dating, uncertainty, part, where(group), run));
        }
      }
    }
    tables.finish();
    BlankLevels.addTo(fit, equations.regressors().pinnedNames());
    UsableRows rows = equations.rows();
    int breaks = groups.stream().mapToInt(dating -> dating.dates().breaks()).sum();
    fit.counts(
        rows.usedRows(), model.sums().sample().size(), rows.periods(), groups.size(), breaks);
    ModelDescription.addTo(fit, model, fits.stream().anyMatch(Uncertainty::hasSwitched));
    if (detail == Detail.FULL) {
      fit.notes(rows.notes(model.source())).notes(model.notes());
      fit.notes(PooledDoubts.ofDifferencingTwice(equations.schema(), equations.effects()));
      addLevels(fits.stream().map(Uncertainty::refit).toList());
    }
  }

  /** Groups are fitted together where they share slopes or may share clusters. */
  private List<Uncertainty> fitAll(List<Dating> groups) {
    boolean tied = model.sharesSlopes() || equations.schema().hasClusters();
    if (tied && groups.size() > 1) {
      List<Refit.Part> parts = new ArrayList<>();
      groups.forEach(dating -> parts.add(new Refit.Part(dating.sums(), dating.dates())));
      Refit joint = model.refit(parts, model.sums().sample(), run);
      return List.of(new Uncertainty(joint, model.settings().vcov(), run));
    }
    return groups.stream().map(dating -> dating.uncertainty(model, run)).toList();
  }

  /** Why a group's own slopes are not identified. Shared ones may rest on other groups. */
  public static Optional<String> obstacleToOwnSlopes(Dating group, String where) {
    Regressors regressors = group.sums().equations().regressors();
    return regressors.own() == regressors.size()
        ? unidentified(Refit.pooled(group.sums(), group.dates(), Weighting.TWO_STAGE), where)
        : Optional.empty();
  }

  private static Optional<String> unidentified(Refit refit, String where) {
    if (!ModelChecks.isIdentified(refit)) {
      return Optional.of(
          "There is too little data or variation"
              + where
              + " to estimate "
              + ModelChecks.undetermined(refit)
              + " in every group and regime. Drop it, or ask for fewer groups or breaks.");
    }
    return Optional.empty();
  }

  private void addDiagnostics(CoefficientTables tables, Dating dating, int group) {
    CrossProducts sums = dating.sums();
    if (equations.breaking() > 0) {
      // Efficient weights from one period's units are too noisy to help.
      Weighting weighting =
          model.isEfficient() ? Weighting.TWO_STAGE : model.settings().weighting();
      Refit free = Refit.byPeriod(sums, Partition.every(sums.periods(), 1), weighting);
      CoefficientTables.Place whole = new CoefficientTables.Place(group, 1, 0, sums.periods());
      tables.addByPeriod(free, whole, model.settings().vcov(), run);
    }
    if (equations.hasInstruments()) {
      new InstrumentTests(fit, group, where(group))
          .add(model.refit(sums, dating.dates(), run), run);
    }
  }

  private void addLevels(List<Refit> refits) {
    LevelFit levels = new LevelFit(refits, run);
    fit.predictions(levels.predictions()).glance("ssr", levels.sumOfSquares());
    PooledDoubts.addShocks(
        fit,
        model.source(),
        levels.residuals(),
        equations.effects(),
        grouped ? Tables.NONE : 1,
        run);
  }

  private String where(int group) {
    if (!grouped) {
      return "";
    }
    boolean known = equations.schema().hasKnownGroups();
    return " in " + (known ? equations.schema().keys().describeGroup(group - 1) : "group " + group);
  }
}
