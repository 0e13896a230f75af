package org.panelbreaks.pins;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

/** The pins must notice a small change, and only that. */
class PinComparisonTest {
  @Test
  void aRecordNoticesOneChangedValueButNotRounding() {
    for (int length : new int[] {3, 500}) {
      double[] values = new Random(1).doubles(length, 1, 2).toArray();
      assertTrue(agreeAfter(values, 0, length, value -> value * (1 + 1e-11)));
      assertFalse(agreeAfter(values, 0, length, value -> value * (1 + 1e-8)));
      for (int k = 0; k < length; k++) {
        assertFalse(agreeAfter(values, k, k + 1, value -> value + 1e-5));
        assertFalse(agreeAfter(values, k, k + 1, value -> Double.NaN));
      }
      String shorter = PinnedFit.vector(Arrays.copyOf(values, length - 1));
      assertFalse(PinnedFit.agree(PinnedFit.vector(values), shorter));
    }
  }

  @Test
  void aFitDiffersFromARecordWithAnotherDateOrAColumnThatItLacks() {
    PinnedFit fit = new PinnedFit("common_breaks", "80x10 {}");
    assertEquals(List.of(), fit.differences(List.of("breaks\tdate=5")));
    assertEquals(2, fit.differences(List.of("breaks\tdate=6\tcolour=1")).size());
  }

  private static boolean agreeAfter(double[] values, int from, int to, DoubleUnaryOperator change) {
    double[] changed = values.clone();
    for (int k = from; k < to; k++) {
      changed[k] = change.applyAsDouble(values[k]);
    }
    return PinnedFit.agree(PinnedFit.vector(values), PinnedFit.vector(changed));
  }
}
