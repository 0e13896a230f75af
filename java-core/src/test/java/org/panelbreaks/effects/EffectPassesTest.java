package org.panelbreaks.effects;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.effects.ColumnSums.Placed;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.numerics.Run;

/** The passes, wherever and in whatever pieces they run. */
class EffectPassesTest {
  private static final Run RUN = Run.onThreads(2);

  @Test
  void tooManyMomentsAreAnnouncedBeforeTheyAreSummed() {
    assertTrue(
        notice(5000, 20).startsWith("684 moments for 5000 units make the fit and its tests slow."));
    assertTrue(notice(200, 7).contains("unreliable. Set `max_lags`"));
    assertTrue(notice(200, 7).contains("`collapse`"));
    assertEquals(null, notice(2000, 7));
  }

  /** The notice of a fit that is stopped at its first pass after it. */
  private static String notice(int units, int periods) {
    Run run = Run.onThreads(1);
    UnitSource whole = MemorySource.of(Panels.draw("none", units, periods));
    InvocationHandler stopping =
        (proxy, method, arguments) -> {
          if (run.notice() != null) {
            run.cancel();
          }
          try {
            return method.invoke(whole, arguments);
          } catch (InvocationTargetException failure) {
            throw failure.getCause();
          }
        };
    UnitSource source =
        (UnitSource)
            Proxy.newProxyInstance(
                UnitSource.class.getClassLoader(), new Class<?>[] {UnitSource.class}, stopping);
    try {
      EffectBreaks.withDefaults().fit(source, run, Detail.ESTIMATES);
      assertEquals(null, run.notice());
    } catch (CancellationException stopped) {
      assertEquals("Fitting the slopes", run.progress().stage());
    }
    return run.notice();
  }

  /** Column j is j + 1 for every unit, but every seventh is absent. There are several bands. */
  @Test
  void aLargeMatrixOfProductsIsWhole() {
    int size = 2100;
    int first = 3;
    UnitValues[] columns = new UnitValues[size];
    Arrays.setAll(
        columns,
        j ->
            (UnitValues)
                (tile, into) -> {
                  Arrays.fill(into, j + 1);
                  return j % 7 > 0;
                });
    ColumnSums sums = new ColumnSums(MemorySource.of(Panels.draw("none", 10, 4)), RUN);
    double[] expected = new double[(size - first) * size];
    for (int j = 0; j < expected.length; j++) {
      int row = first + j / size;
      int column = j % size;
      expected[j] = row % 7 == 0 || column % 7 == 0 ? 0 : 10.0 * (row + 1) * (column + 1);
    }
    assertArrayEquals(expected, sums.gram(List.of(Placed.first(columns)), size, first));
  }
}
