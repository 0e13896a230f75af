package org.panelbreaks.bai;

import java.util.stream.IntStream;
import org.panelbreaks.views.Roles;

/**
 * What the searches of the data and of every draw share.
 *
 * @param roles of the regression with no break
 * @param floors by regressor, the sum of squares that is rounding error
 */
record DateSpace(StretchSums sums, Roles roles, double[] floors, Trimming trimming) {

  /** The published method lets all of a unit's effects break while it dates, whatever the model. */
  static DateSpace of(TestedModel model, Trimming trimming) {
    boolean afresh = model.series() > 0 && (model.shifts() || model.settings().isPublished());
    return new DateSpace(
        afresh ? new RegimeSums(model) : new TailSums(model),
        model.roles(0),
        model.fit(model.data().none()).floors(),
        trimming);
  }

  int periods() {
    return trimming.periods();
  }

  /** The floors of every column of a regression with breaks. */
  double[] floorsOf(Roles with) {
    return IntStream.range(0, with.size())
        .mapToDouble(c -> floors[c < with.ofBreak(0) ? c : (c - with.ofBreak(0)) % with.breaking()])
        .toArray();
  }
}
