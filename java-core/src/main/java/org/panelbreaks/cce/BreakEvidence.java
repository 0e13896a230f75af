package org.panelbreaks.cce;

import java.util.stream.IntStream;
import org.panelbreaks.inference.DateSet;
import org.panelbreaks.inference.Wald;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;

/**
 * What the data say of one break, with the others held.
 *
 * @param losses with the break at each date from {@code first} on
 * @param set null where the date was given
 * @param change the test that the mean slopes are the same on both sides
 * @param own the units' own test, which short regimes do not allow
 * @param statistic that of {@code own}, or else of {@code change}
 */
record BreakEvidence(
    int first,
    double[] losses,
    DateSet set,
    Wald change,
    StabilityTest.Result own,
    double statistic,
    double pValue) {

  static BreakEvidence of(
      Plan plan,
      Partition regimes,
      int index,
      CceLoss loss,
      StabilityTest test,
      MeanGroup mean,
      Run run) {
    boolean searched = plan.isSearched(regimes.date(index));
    CceLoss.Profile profile = loss.profile(regimes.without(index));
    int first = regimes.start(index) + plan.minLength();
    int last = regimes.end(index + 1) - plan.minLength();
    double[] losses = IntStream.rangeClosed(first, last).mapToDouble(profile::loss).toArray();
    Rng rng = Rng.of(plan.seed(), index);
    DateSet set =
        searched
            ? DateSets.of(profile, regimes.date(index), first, last, plan.confLevel(), rng, run)
            : null;
    int breaking = plan.slopes().breaking().length;
    Wald change = mean.equality(index * breaking, breaking);
    StabilityTest.Result own = test.ofBreak(regimes, index, searched);
    double pValue = own.exists() ? own.pValue() : change.pValue(searched ? losses.length : 1);
    double statistic = own.exists() || Double.isNaN(pValue) ? own.statistic() : change.statistic();
    return new BreakEvidence(first, losses, set, change, own, statistic, pValue);
  }
}
