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
import org.panelbreaks.data.TravellingSource;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.effects.ColumnSums.Placed;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

/** The passes, wherever and in whatever pieces they run. */
class EffectPassesTest {
  private static final Run RUN = Run.onThreads(2);

  @Test
  void passesThatTravelGiveTheSameFit() {
    Panel gapped = Panels.withGaps(Panels.draw("common", 7000, 6), 0.2);
    Variable x = gapped.regressors().get(0);
    assertTravels(gapped, "ma", "auto");
    assertTravels(gapped, "factors", 2, "moments", List.of("lags", "leads"));
    assertTravels(Panels.dynamic(gapped), "collapse", true);
    assertTravels(Panels.withRegressors(gapped, x, Panels.lag(gapped, x)), "factors", 1);
  }

  private static void assertTravels(Panel panel, Object... options) {
    EffectBreaks estimator = EffectBreaks.withDefaults().with(Panels.options(options));
    Fit home = estimator.fit(panel, RUN, Detail.FULL);
    try (TravellingSource source = new TravellingSource(panel)) {
      assertTrue(source.blocks() > 1);
      Fit sent = estimator.fit(source, RUN, Detail.FULL);
      assertEquals(home.estimates(), sent.estimates());
      assertEquals(home.tests(), sent.tests());
      assertEquals(home.breaks(), sent.breaks());
      assertEquals(home.table(Tables.Comparison.class), sent.table(Tables.Comparison.class));
      assertEquals(home.glance(), sent.glance());
      assertEquals(home.notes(), sent.notes());
      assertArrayEquals(home.predictor().loadings(), sent.predictor().loadings());
    }
  }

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
