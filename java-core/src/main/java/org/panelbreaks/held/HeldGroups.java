package org.panelbreaks.held;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.common.BreakSettings;
import org.panelbreaks.common.Dating;
import org.panelbreaks.common.Model;
import org.panelbreaks.common.PooledReport;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.moments.UnitSet;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.pooled.PeriodClusters;
import org.panelbreaks.pooled.Refit;

/** A fit in differences or in levels, of all units or of groups that each have their own dates. */
record HeldGroups(Fit found) implements HeldModel {

  @Override
  public Fit fit(UnitSource source, Vcov vcov, Run run, Detail detail) {
    Model model = model(source, vcov, run);
    Fit.Builder fit = Fit.of(found.signature());
    new PooledReport(fit, model, !members().isEmpty(), run, detail).add(groups(model, run));
    return fit.build();
  }

  @Override
  public double[] acrossClusters(UnitSource source, Run run) {
    if (count() > 1 && source.schema().hasClusters()) {
      throw new PanelException(
          "With several groups, only the unit can be paired with the time in `cluster`. Name `%s` in place of `%s`, or drop the time."
              .formatted(source.schema().keys().unit(), source.schema().clusterName()));
    }
    Model model = model(source, Vcov.CLUSTER, run);
    List<Refit.Part> parts =
        groups(model, run).stream().map(own -> new Refit.Part(own.sums(), own.dates())).toList();
    return PeriodClusters.acrossClusters(model.refit(parts, model.sums().sample(), run), run);
  }

  private List<Tables.Membership> members() {
    return found.table(Tables.Membership.class);
  }

  private BreakSettings settings(int group, Vcov vcov) {
    return BreakSettings.read(found.signature(), HeldModel.options(found, group, vcov));
  }

  private Model model(UnitSource source, Vcov vcov, Run run) {
    return members().isEmpty()
        ? Model.ofAllUnits(source, settings(1, vcov), run)
        : Model.of(source, settings(1, vcov), run);
  }

  private int count() {
    return members().stream().mapToInt(Tables.Membership::group).max().orElse(1);
  }

  private List<Dating> groups(Model model, Run run) {
    List<Dating> groups = new ArrayList<>();
    UnitSet usable = model.sums().sample();
    for (int group = 1; group <= count(); group++) {
      UnitSet units = members().isEmpty() ? usable : unitsOf(usable, group - 1, run);
      Model own = new Model(settings(group, model.settings().vcov()), model.sums(), model.notes());
      groups.add(Dating.of(own, model.sumsOf(units, run), run.quiet(), Detail.ESTIMATES));
    }
    return groups;
  }

  private static UnitSet unitsOf(UnitSet usable, int group, Run run) {
    return UnitSet.of(
        usable.source(),
        (tile, inner) ->
            IntStream.of(usable.lanes(tile)).filter(i -> tile.knownGroup(i) == group).toArray(),
        run);
  }
}
