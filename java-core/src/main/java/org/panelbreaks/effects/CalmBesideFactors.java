package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Tests for breaks that the combined model's factors leave unexplained. With all dates calm, the
 * larger model is the factor model with all regressors as instruments: stage 2 of section 4.1.
 *
 * @param breakProof the moments that {@code fit} was made on
 */
record CalmBesideFactors(FactorGmm fit, List<Moment> breakProof, MomentLists lists, int ma)
    implements CalmTests {

  @Override
  public List<Integer> dates() {
    return Arrays.stream(fit.periods()).skip(1).boxed().toList();
  }

  @Override
  public Optional<ChiSquare> at(List<Integer> calmDates) {
    List<Moment> larger =
        Stream.concat(breakProof.stream(), lists.calmAt(calmDates, ma, true).stream()).toList();
    return FactorMoments.of(fit.data(), larger)
        .optional()
        .flatMap(fit::against)
        .filter(test -> test.df() > 0);
  }
}
