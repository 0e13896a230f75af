package org.panelbreaks.held;

import java.util.List;
import java.util.stream.Stream;
import org.panelbreaks.common.BreakSettings;
import org.panelbreaks.common.CommonBreaks;
import org.panelbreaks.common.ViewBreaks;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.Transform;
import org.panelbreaks.views.View;
import org.panelbreaks.views.ViewFit;
import org.panelbreaks.views.ViewFits;
import org.panelbreaks.views.ViewPeriodClusters;
import org.panelbreaks.views.ViewRequest;

/** A fit in one view of the panel. */
record HeldScan(Fit found) implements HeldModel {

  @Override
  public Fit fit(UnitSource source, Vcov vcov, Run run, Detail detail) {
    Fit.Builder fit = Fit.of(found.signature());
    procedure(vcov).fitAtDates(fit, source, scanned(), run, detail);
    return fit.build();
  }

  @Override
  public double[] acrossClusters(UnitSource source, Run run) {
    ViewBreaks procedure = procedure(Vcov.CLUSTER);
    ViewFits fits = procedure.prepare(source, scanned(), run);
    Partition dates = fits.data().given(procedure.settings().request());
    ViewFit fit = fits.at(procedure.request().view(), dates);
    List<String> names = fit.data().regressors().all().stream().map(Field::name).toList();
    double[][] weights = fit.roles().reported();
    return ViewPeriodClusters.acrossClusters(
        fit,
        found.estimates().stream()
            .map(e -> fit.roles().slope(Math.max(0, e.regime() - 1), names.indexOf(e.variable())))
            .map(place -> weights[place])
            .toArray(double[][]::new));
  }

  private ViewBreaks procedure(Vcov vcov) {
    Options options = HeldModel.options(found, 1, vcov);
    for (String name : ViewRequest.ARGUMENTS) {
      options = options.with(name, found.settings().get(name));
    }
    return ViewBreaks.read(BreakSettings.read(CommonBreaks.SIGNATURE, options), options);
  }

  /** The view that was reported, then the others that were scanned, since they settled the rows. */
  private List<View> scanned() {
    Stream<View> others =
        found.table(Tables.ViewEvidence.class).stream()
            .map(row -> Options.none().with("transform", row.transform()))
            .map(row -> new View(row.choice("transform", Transform.class, null), false));
    return Stream.concat(Stream.of(procedure(null).request().view()), others).toList();
  }
}
