package org.panelbreaks.effects;

import java.util.List;
import org.panelbreaks.inference.Tables;

/**
 * What the tests say of the unit effects.
 *
 * @param breaks the common dates; empty unless the breaks are common
 * @param factors the factor fit that the verdict rests on, or null
 */
record Verdict(Kind kind, List<Tables.Break> breaks, FactorGmm factors) {
  /** The first four are the values that users see. */
  enum Kind {
    NONE,
    COMMON,
    INDIVIDUAL,
    WEAK_INSTRUMENTS,
    UNTESTED
  }

  static Verdict of(Kind kind) {
    return new Verdict(kind, List.of(), null);
  }
}
