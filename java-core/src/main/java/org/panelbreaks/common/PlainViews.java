package org.panelbreaks.common;

import java.util.List;
import org.panelbreaks.data.UnitDraw;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.UnitSet;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.Transform;
import org.panelbreaks.views.ViewData;
import org.panelbreaks.views.ViewFits;
import org.panelbreaks.views.ViewRequest;

/** A pooled model's own equations as views, over some of its units, to flip their signs. */
record PlainViews(UsableRows modelRows, ViewFits fits) {
  /** First differences, or levels where there are no unit effects. */
  static final ViewRequest REQUEST = new ViewRequest(null, null, false, false);

  static PlainViews of(Model model, UnitSource source, Run run) {
    Equations equations = model.equations();
    ViewData data =
        ViewData.of(
            source,
            equations.effects(),
            equations.regressors(),
            REQUEST,
            List.of(Transform.DIFFERENCE),
            run);
    return new PlainViews(equations.rows(), new ViewFits(source, data, run.quiet()));
  }

  /** A group's units as a source. */
  static UnitSource all(UnitSet group, Model model, Run run) {
    return group.size() == model.sums().sample().size()
        ? group.source()
        : group.source().subset(group::lanes, run);
  }

  /** At most so many of a group's units, as a source. */
  static UnitSource some(UnitSet group, int most, Model model, Run run) {
    UnitSource source = group.source();
    if (most >= group.size()) {
      return all(group, model, run);
    }
    return source.sample(UnitDraw.of(source, group::lanes, most, 0, run), run);
  }

  /** Whether there are enough clusters to flip. */
  boolean canFlip() {
    return fits.data().rows().clusters() >= SignFlips.FEWEST_CLUSTERS;
  }

  /** The model's dates among these units' periods; null if they have no row in some regime. */
  Partition dates(Partition dates) {
    UsableRows rows = fits.data().rows();
    int[] own = new int[dates.breaks()];
    for (int b = 0; b < own.length; b++) {
      int period = modelRows.panelPeriod(dates.date(b));
      own[b] = Indices.count(rows.periods(), t -> rows.panelPeriod(t) < period);
      if (own[b] == (b == 0 ? 0 : own[b - 1]) || own[b] == rows.periods()) {
        return null;
      }
    }
    return Partition.of(rows.periods(), own);
  }
}
