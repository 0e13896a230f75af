package org.panelbreaks.effects;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Tests for breaks by the Sargan difference of the moments that a break would spoil. */
record CalmMoments(MomentLists lists, int ma, List<Integer> dates, FurtherMoments further)
    implements CalmTests {

  /** Takes a fit on moments that breaks of this MA order leave valid. */
  static Optional<CalmMoments> of(LinearGmm breakProof, MomentLists lists, int ma) {
    List<Integer> dates = breakProof.data().differences().stream().map(Equation::period).toList();
    List<Moment> byDate = lists.calmAt(dates, ma, false);
    return breakProof
        .further(Stream.concat(lists.calm(ma).stream(), byDate.stream()).distinct().toList())
        .map(further -> new CalmMoments(lists, ma, dates, further));
  }

  @Override
  public Optional<ChiSquare> at(List<Integer> calmDates) {
    return further.test(lists.calmAt(calmDates, ma, false)).map(FurtherMoments.Tests::sargan);
  }

  @Override
  public Optional<ChiSquare> overall() {
    return bothTests().map(FurtherMoments.Tests::sargan);
  }

  /** Equations 2.26 and 2.27. */
  Optional<FurtherMoments.Tests> bothTests() {
    return further.test(lists.calm(ma));
  }
}
