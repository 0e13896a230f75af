package org.panelbreaks.grouped;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.panelbreaks.panel.Refusals.assertRefused;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.panelbreaks.common.CommonBreaks;
import org.panelbreaks.common.Draws;
import org.panelbreaks.data.TravellingSource;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.FittedValues;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.views.Transform;
import org.panelbreaks.views.View;

class ViewedGroupsTest {
  private static final GroupedBreaks DEFAULT =
      GroupedBreaks.withDefaults().withStarts(10).withMaxGroups(3).withAlpha(0.005);
  private static final GroupedBreaks WITHIN = DEFAULT.withView(new View(Transform.WITHIN, false));

  /** Every third unit is in group 2. */
  private static Panel twoGroups(int units) {
    return Draws.panel(
        units, 16, 1, 0.3, 1, (t, i, j) -> i % 3 == 2 ? (t < 10 ? -1 : -2) : t < 5 ? 1 : 2);
  }

  private static void assertTruth(Fit fit, int units) {
    assertEquals(
        IntStream.range(0, units).mapToObj(i -> i % 3 == 2 ? 2 : 1).toList(),
        fit.table(Tables.Membership.class).stream().map(Tables.Membership::group).toList());
    assertEquals(List.of(5, 10), fit.breaks().stream().map(Tables.Break::date).toList());
  }

  @ParameterizedTest
  @CsvSource({"WITHIN, false", "EFFICIENT, false", "EFFICIENT, true", "DIFFERENCE, true"})
  void itFindsTheGroupsBesideTrendsAndGaps(Transform transform, boolean shifting) {
    Panel trending =
        Draws.plus(
            twoGroups(60),
            (t, i) -> t * Math.sin(i) + (shifting && t >= (i % 3 == 2 ? 10 : 5) ? Math.cos(i) : 0));
    GroupedBreaks procedure =
        DEFAULT.withView(new View(transform, shifting)).with(Options.none().with("trend", true));
    assertTruth(procedure.fit(Draws.withGaps(trending, 0.03, 1)), 60);
  }

  @Test
  void aGroupsFitIsThatOfItsUnitsAlone() {
    Panel panel = twoGroups(60);
    Fit grouped = WITHIN.fit(panel);
    Panel second =
        Draws.withOutcome(panel, (t, i) -> i % 3 == 2 ? panel.outcome().get(t, i) : Double.NaN);
    Fit alone =
        CommonBreaks.withDefaults()
            .withView(new View(Transform.WITHIN, false))
            .withDates(10)
            .fit(second);
    for (int r = 0; r < 2; r++) {
      Interval expected = alone.estimates().get(r).value();
      assertEquals(expected.estimate(), grouped.estimates().get(2 + r).value().estimate(), 1e-9);
      assertEquals(expected.stdError(), grouped.estimates().get(2 + r).value().stdError(), 1e-9);
    }
    FittedValues values = FittedValues.of(panel, grouped.predictor(), Run.onThreads(1));
    double squares = 0;
    for (int unit = 0; unit < panel.unitCount(); unit++) {
      for (int t = 0; t < panel.periodCount(); t++) {
        squares += Math.pow(values.residual(t, unit), 2);
      }
    }
    assertEquals((double) grouped.glance().get("ssr"), squares, 1e-8);
  }

  @Test
  void aLargePanelIsSearchedInASampleAndItsPassesTravel() {
    Panel panel = twoGroups(2400);
    try (TravellingSource source = new TravellingSource(panel)) {
      assertTruth(
          WITHIN
              .withGroups(2)
              .withBreaks(1)
              .withStarts(2)
              .fit(source, Run.onThreads(1), Detail.FULL),
          2400);
    }
  }

  @Test
  void whatAViewCannotDoIsRefused() {
    Panel panel = twoGroups(30);
    assertRefused(() -> WITHIN.withShared(panel.regressors().get(0).name()).fit(panel), "`shared`");
    assertRefused(() -> WITHIN.withCriterion(CountRule.CLASSIFICATION).fit(panel), "`criterion`");
    assertRefused(() -> WITHIN.withMethod(Method.PUBLISHED).fit(panel), "published");
  }
}
