package org.panelbreaks.effects;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Tests for breaks by the Sargan difference of the moments that a break would spoil. */
final class CalmMoments implements CalmTests {
  private final MomentLists lists;
  private final int ma;
  private final List<Integer> dates;
  private final FurtherMoments further;

  /** Takes a fit on moments that breaks of this MA order leave valid. */
  CalmMoments(LinearGmm breakProof, MomentLists lists, int ma) {
    this.lists = lists;
    this.ma = ma;
    dates = breakProof.data().differences().stream().map(Equation::period).toList();
    List<Moment> byDate = lists.calmAt(dates, ma, false);
    further =
        breakProof.further(
            Stream.concat(lists.calm(ma).stream(), byDate.stream()).distinct().toList());
  }

  @Override
  public List<Integer> dates() {
    return dates;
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
