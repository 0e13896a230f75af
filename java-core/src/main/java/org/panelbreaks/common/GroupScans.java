package org.panelbreaks.common;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.EstimateTables;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Predictions;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Note;
import org.panelbreaks.views.Transform;
import org.panelbreaks.views.ViewEstimates;
import org.panelbreaks.views.ViewFits;

/** Fills a fit's tables from the scans of several groups, each a panel of its own. */
public final class GroupScans {
  private GroupScans() {}

  /**
   * Adds these groups, numbered from 1.
   *
   * @param whole the views of all of them together
   * @param places by lane, each unit's place in the list, or -1
   */
  public static void addTo(
      Fit.Builder fit, List<ScanReport> groups, ViewFits whole, Kept<int[]> places, Detail detail) {
    BreakSettings settings = groups.get(0).settings();
    Schema schema = whole.data().schema();
    UsableRows rows = whole.data().differences();
    EstimateTables tables = new EstimateTables(fit, settings.level(), true);
    List<Predictions> predictions = new ArrayList<>();
    for (int g = 0; g < groups.size(); g++) {
      String name = schema.hasKnownGroups() ? schema.keys().describeGroup(g) : "group " + (g + 1);
      ScanReport group = groups.get(g);
      ViewEstimates estimates = group.addEstimates(fit, tables, g + 1, detail);
      group.addTest(fit, g + 1);
      if (detail == Detail.FULL) {
        for (Note note : group.addDiagnostics(fit, estimates, g + 1, " in " + name)) {
          fit.note(new Note("For " + name + ": " + note.text(), note.warning()));
        }
        predictions.add(group.predictions());
      }
    }
    tables.finish();
    int breaks = groups.stream().mapToInt(group -> group.dates().breaks()).sum();
    fit.counts(rows.usedRows(), rows.units(), rows.periods(), groups.size(), breaks);
    groups.get(0).describe(fit);
    describeOthers(fit, groups, schema);
    if (detail == Detail.FULL) {
      UnitSource source = whole.source();
      Predictions joined = Predictions.ofGroups(source, predictions, places, rows);
      fit.predictions(joined).glance("ssr", groups.stream().mapToDouble(g -> g.fit().loss()).sum());
      PooledDoubts.addShocks(
          fit, source, joined.residuals(), settings.effects(), Tables.NONE, whole.run());
      fit.notes(rows.notes(source));
    }
  }

  /** The description is the first group's. This says where the others differ from it. */
  private static void describeOthers(Fit.Builder fit, List<ScanReport> groups, Schema schema) {
    if (groups.size() == 1) {
      return;
    }
    if (groups.get(0).view().transform() == Transform.EFFICIENT) {
      fit.describe(
          groups.stream()
              .map(g -> String.format(Locale.ROOT, "%.2f", g.fit().columns().loss().rho()))
              .collect(Collectors.joining(", ", "Each group has its own rho: ", ".")));
    }
    for (int g = 1; g < groups.size(); g++) {
      if (groups.get(g).vcov() != groups.get(0).vcov()) {
        String errors = ModelDescription.errors(groups.get(g).vcov(), schema.clusterName(), false);
        fit.note(Note.info("For group " + (g + 1) + ": " + errors));
      }
    }
    if (schema.hasClusters()) {
      fit.note(
          Note.info(
              "In a view, each group is fitted by itself. So the covariance between groups is taken to be zero, even where a `"
                  + schema.clusterName()
                  + "` has units in several."));
    }
  }
}
