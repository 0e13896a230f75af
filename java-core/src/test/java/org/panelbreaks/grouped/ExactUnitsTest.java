package org.panelbreaks.grouped;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.panelbreaks.common.Draws;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;

/** A unit that its own loadings fit exactly leaves only rounding, which must decide nothing. */
class ExactUnitsTest {
  private static Fit fit(Panel panel, int groups) {
    Options options = Options.none().with("averages", true).with("n_breaks", 0);
    return GroupedBreaks.withDefaults().with(options.with("groups", groups)).fit(panel);
  }

  private static double cd(Fit fit) {
    return fit.tests().stream()
        .filter(row -> row.test().equals("pesaran_cd"))
        .mapToDouble(Tables.Test::statistic)
        .sum();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void theOutcomesScaleChangesNoGroupAndNoCorrelation(long seed) {
    Panel whole = Draws.panel(90, 8, 2, 1, seed, (t, i, j) -> 1 + 0.3 * (i % 2));
    Panel panel = Draws.plus(whole, (t, i) -> i < 30 && (t + i) % 8 >= 3 ? Double.NaN : 0);
    Panel scaled = Draws.withOutcome(panel, (t, i) -> 3.7 * panel.outcome().get(t, i));
    assertEquals(cd(fit(panel, 1)), cd(fit(scaled, 1)), 1e-8);
    assertEquals(
        fit(panel, 2).table(Tables.Membership.class).stream()
            .map(Tables.Membership::group)
            .toList(),
        fit(scaled, 2).table(Tables.Membership.class).stream()
            .map(Tables.Membership::group)
            .toList());
  }
}
