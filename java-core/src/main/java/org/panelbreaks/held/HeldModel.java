package org.panelbreaks.held;

import java.util.List;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;

/** A fit's model, with its dates, groups and view held, to be fitted again with no search. */
interface HeldModel {
  /** The settings that say what was fitted, as against how it was found. */
  List<String> OF_THE_MODEL =
      List.of(
          "effects", "method", "conf_level", "breaking", "shared", "intercept_breaks", "weighting");

  /** The fit at the held dates. A null covariance is the method's default. */
  Fit fit(UnitSource source, Vcov vcov, Run run, Detail detail);

  /**
   * The estimates' row-major covariance when clustered by period, less that when clustered by each
   * pair of a cluster and a period.
   */
  double[] acrossClusters(UnitSource source, Run run);

  static HeldModel of(Fit found) {
    if (!found.settings().containsKey("transform")) {
      return new HeldGroups(found);
    }
    if (!found.table(Tables.Membership.class).isEmpty()) {
      throw new PanelException(
          "Groups in a view cannot be held for other standard errors. Fit again with `vcov` and one `cluster`.");
    }
    return new HeldScan(found);
  }

  /** The arguments of the fit's model, with one group's dates given. */
  static Options options(Fit found, int group, Vcov vcov) {
    Options options = Options.none().with("vcov", vcov);
    for (String name : OF_THE_MODEL) {
      options = options.with(name, found.settings().get(name));
    }
    return options.with(
        "dates",
        found.breaks().stream().filter(at -> at.group() == group).map(Tables.Break::date).toList());
  }
}
