package org.panelbreaks.effects;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Tests that no unit's effect breaks at given dates. */
interface CalmTests {
  /** The dates that can be tested. */
  List<Integer> dates();

  /** The joint test of some of them; empty where the data do not allow it. */
  Optional<ChiSquare> at(List<Integer> calmDates);

  /** The test of no break at all. */
  default Optional<ChiSquare> overall() {
    return at(dates());
  }

  /** The joint test of all dates but these. */
  default Optional<ChiSquare> outside(List<Integer> breaks) {
    List<Integer> others = dates().stream().filter(date -> !breaks.contains(date)).toList();
    return others.isEmpty() ? Optional.empty() : at(others);
  }

  /** Each date's own test, in order of time. */
  default Map<Integer, ChiSquare> byDate() {
    Map<Integer, ChiSquare> tests = new LinkedHashMap<>();
    dates().forEach(date -> at(List.of(date)).ifPresent(test -> tests.put(date, test)));
    return tests;
  }
}
