package org.panelbreaks.cce;

import java.util.stream.IntStream;

/**
 * A sample's periods cut at some dates. Regimes and breaks count from 0.
 *
 * @param dates the first period of each regime after the first, rising
 */
record Regimes(int[] dates, int periods) {

  static Regimes none(int periods) {
    return new Regimes(new int[0], periods);
  }

  int breaks() {
    return dates.length;
  }

  int count() {
    return dates.length + 1;
  }

  int start(int regime) {
    return regime == 0 ? 0 : dates[regime - 1];
  }

  /** The period after the regime's last. */
  int end(int regime) {
    return regime == dates.length ? periods : dates[regime];
  }

  int length(int regime) {
    return end(regime) - start(regime);
  }

  int shortest() {
    return IntStream.range(0, count()).map(this::length).min().orElseThrow();
  }

  /** The regime that holds this period. */
  int of(int period) {
    int regime = 0;
    while (period >= end(regime)) {
      regime++;
    }
    return regime;
  }

  Regimes with(int date) {
    return new Regimes(
        IntStream.concat(IntStream.of(dates), IntStream.of(date)).sorted().toArray(), periods);
  }

  /** Without one break, so that the merged regime takes that break's number. */
  Regimes without(int index) {
    return new Regimes(IntStream.of(dates).filter(date -> date != dates[index]).toArray(), periods);
  }
}
