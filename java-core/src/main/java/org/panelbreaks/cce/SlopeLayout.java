package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.search.Partition;

/**
 * Which regressors may break, and where each one's slopes stand among the coefficients. Those that
 * break come first, by regime and then in the formula's order, and the fixed ones follow.
 */
record SlopeLayout(int[] breaking, int[] fixed) implements Serializable {

  static SlopeLayout allBreaking(int regressors) {
    return of(regressors, j -> true);
  }

  static SlopeLayout of(int regressors, IntPredicate breaks) {
    return new SlopeLayout(
        Indices.where(regressors, breaks), Indices.where(regressors, breaks.negate()));
  }

  int regressors() {
    return breaking.length + fixed.length;
  }

  boolean breaks(int regressor) {
    return Arrays.binarySearch(breaking, regressor) >= 0;
  }

  int coefficients(Partition regimes) {
    return regimes.regimes() * breaking.length + fixed.length;
  }

  /** The coefficient that a regressor has in a regime. */
  int coefficient(Partition regimes, int regime, int regressor) {
    return breaks(regressor)
        ? regime * breaking.length + Arrays.binarySearch(breaking, regressor)
        : regimes.regimes() * breaking.length + Arrays.binarySearch(fixed, regressor);
  }

  /** A coefficient's regime, or -1 where it cannot break. */
  int regime(Partition regimes, int coefficient) {
    int regime = coefficient / breaking.length;
    return regime < regimes.regimes() ? regime : -1;
  }

  int regressor(Partition regimes, int coefficient) {
    return regime(regimes, coefficient) >= 0
        ? breaking[coefficient % breaking.length]
        : fixed[coefficient - regimes.regimes() * breaking.length];
  }
}
