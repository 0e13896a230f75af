package org.panelbreaks.grouped;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.panel.Refusals.assertRefused;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.panelbreaks.catalogue.Catalogue;
import org.panelbreaks.common.Draws;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Estimator;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;

class BootstrapTest {
  private static final Options RESAMPLED =
      Options.none().with("vcov", "bootstrap").with("draws", 99);

  /** Two groups of one size, so that their labels swap from draw to draw. */
  private static Panel plain(int units, int groups) {
    return Draws.panel(units, 10, 1, 0.3, 1, (t, i, j) -> (1 - 2 * (i % groups)) * (t < 5 ? 2 : 4));
  }

  @ParameterizedTest
  @ValueSource(strings = {"common_breaks", "find_breaks", "grouped_breaks", "regrouped_breaks"})
  void whereTheSearchIsCertainItAgreesWithTheJackknife(String function) {
    boolean grouped = function.contains("grouped");
    Options options =
        Options.none()
            .with("n_breaks", 1)
            .with("groups", grouped ? 2 : null)
            .with("starts", grouped ? 20 : null);
    Panel panel = plain(80, grouped ? 2 : 1);
    Fit usual = Catalogue.named(function, options).fit(panel);
    Fit resampled = Catalogue.named(function, options.with(RESAMPLED)).fit(panel);
    assertEquals(usual.breaks(), resampled.breaks());
    assertEquals("bootstrap", resampled.settings().get("vcov"));
    for (int k = 0; k < usual.estimates().size(); k++) {
      Interval value = resampled.estimates().get(k).value();
      assertEquals(usual.estimates().get(k).value().estimate(), value.estimate());
      assertEquals(1, value.stdError() / usual.estimates().get(k).value().stdError(), 0.3);
      assertEquals(Math.sqrt(resampled.vcov(k, k)), value.stdError());
    }
    Tables.Change change = resampled.table(Tables.Change.class).get(0);
    assertEquals(
        1,
        change.value().stdError() / usual.table(Tables.Change.class).get(0).value().stdError(),
        0.3);
  }

  @Test
  void groupsThatAreNotThereGetWiderIntervals() {
    Panel panel = Draws.panel(80, 6, 1, 1, 2, (t, i, j) -> 1);
    Options options =
        Options.none()
            .with("groups", 2)
            .with("n_breaks", 0)
            .with("effects", "unit")
            .with("starts", 20);
    Fit usual = Catalogue.named("grouped_breaks", options).fit(panel);
    Fit resampled = Catalogue.named("grouped_breaks", options.with(RESAMPLED)).fit(panel);
    assertTrue(
        resampled.vcov(0, 0) + resampled.vcov(1, 1) > 1.5 * (usual.vcov(0, 0) + usual.vcov(1, 1)));
  }

  @Test
  void threadsChangeNothing() {
    Estimator estimator = Catalogue.named("common_breaks", RESAMPLED);
    Panel panel = Draws.withGaps(plain(40, 1), 0.1, 1);
    assertEquals(
        estimator.fit(panel, Run.onThreads(1), Detail.FULL).estimates(),
        estimator.fit(panel, Run.onThreads(3), Detail.FULL).estimates());
  }

  @Test
  void itIsRefusedWhereItCannotWork() {
    assertRefused(() -> Catalogue.named("break_tests", RESAMPLED), "bootstrap", "common_breaks");
    assertRefused(() -> Catalogue.named("common_breaks", RESAMPLED).fit(plain(5, 1)), "8 clusters");
    assertRefused(() -> Catalogue.named("common_breaks", RESAMPLED.with("draws", 3)), "`draws`");
  }
}
