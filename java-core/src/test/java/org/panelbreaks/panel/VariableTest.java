package org.panelbreaks.panel;

import static java.lang.Double.NaN;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

class VariableTest {
  private final Variable plain =
      Variable.of(Term.plain("x"), new double[][] {{1, 2, 3}, {4, 5, 6}});

  @Test
  void offsetsAreTakenOffInTurnAndLeaveTheSourceAlone() {
    Variable less =
        plain
            .lessByPeriod(new double[] {1, 2})
            .lessByUnit(new double[][] {{10, 20, 30}, {10, NaN, 30}});
    assertArrayEquals(new double[] {-10, -19, -28}, less.at(0));
    assertArrayEquals(new double[] {-8, NaN, -26}, less.at(1));
    assertTrue(less.isFull(0));
    assertFalse(less.isFull(1));
    assertArrayEquals(new double[] {4, 5, 6}, plain.at(1));
  }

  @Test
  void gatheringTakesOffTheOffsets() {
    Variable less = plain.lessByUnit(new double[][] {{0, 0, 0}, {10, 20, 30}});
    double[] into = new double[2];
    less.gather(1, new int[] {1, 2, 0}, 1, 2, false, into);
    assertArrayEquals(new double[] {-24, -6}, into);
    less.gather(1, new int[] {0, 1, 2}, 1, 2, true, into);
    assertArrayEquals(new double[] {-15, -24}, into);
  }
}
