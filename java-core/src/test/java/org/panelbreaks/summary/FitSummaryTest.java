package org.panelbreaks.summary;

import static java.lang.Double.NaN;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.inference.Tables.NONE;
import static org.panelbreaks.panel.Refusals.assertMentions;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.panelbreaks.catalogue.Catalogue;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Panel;

class FitSummaryTest {
  private static final Interval.Maker NORMAL = new Interval.Maker(0.95, Double.POSITIVE_INFINITY);

  /** The summary with a line for each block or row, and bars between cells. */
  private static String text(Fit.Builder fit, int units, int periods) {
    Fit built = fit.counts((long) units * periods, units, periods, 1, 1).build();
    return FitSummary.of(built, Panel.of(null, List.of(), units, periods)).stream()
        .flatMap(FitSummaryTest::lines)
        .collect(Collectors.joining("\n"));
  }

  private static Stream<String> lines(Block block) {
    if (block instanceof Block.Table table) {
      assertTrue(table.rows().stream().allMatch(row -> row.size() == table.align().size()));
      return Stream.concat(Stream.of(table.header()), table.rows().stream())
          .map(row -> String.join("|", row));
    }
    return Stream.of(
        block instanceof Block.Text text ? text.text() : ((Block.Heading) block).text());
  }

  @Test
  void tellsOfBreaksCoefficientsTestsAndNotes() {
    Fit.Builder fit =
        Fit.of(Catalogue.signature("common_breaks"))
            .setting("alpha", 0.01)
            .instruments(List.of("z", "l(z)"))
            .add(new Tables.Estimate(1, 1, 0, 3, "x", "x.r1", NORMAL.of(0.5, 0.01)))
            .add(new Tables.Estimate(1, 2, 4, 9, "x", "x.r2", NORMAL.of(-0.00001, 0.01)))
            .add(new Tables.Break(1, 4, 12.5, 0.004, 3, 4))
            .add(new Tables.Change(1, 4, "x", NORMAL.of(-0.5, 0.02)))
            .add(new Tables.Change(1, 4, "w", NORMAL.of(0.1, 0.02)))
            .add(new Tables.Test(1, NONE, "no_break", 9, 1, 0.02))
            .add(new Tables.Test(1, 1, "first_stage_f", 4, 2, 0.02))
            .add(new Tables.Test(1, NONE, "hansen_j", NaN, 0, NaN))
            .note(Note.info("A remark."))
            .note(Note.doubt("A doubt."));
    assertMentions(
        text(fit, 1200, 10),
        "Sample: 12,000 rows, with 1,200 units and 10 periods from 1 to 10.",
        "Instruments: z, l(z).",
        "A break's date is the first period of the new regime.",
        "\n5|4 to 5|12.50|0.004|x -0.500\n",
        "\n1|1 to 4|x|0.500|0.100|<0.001|[0.304, 0.696]\n",
        "\n2|5 to 10|x|0.000|0.100|1.000|[-0.196, 0.196]\n",
        "0.020|no clear sign of a break",
        "`alpha`, 1%",
        "weak instruments",
        "cannot be tested",
        "Warning: A doubt.\nA remark.");
  }

  @Test
  void staysShortWithSixtyRegimesAndManyUnits() {
    Fit.Builder fit = Fit.of(Catalogue.signature("grouped_breaks"));
    for (int regime = 1; regime <= 60; regime++) {
      int start = 2 * regime - 2;
      fit.add(new Tables.Estimate(1, regime, start, start + 1, "x", "", NORMAL.of(regime, 1)));
      fit.add(new Tables.Test(1, regime, "first_stage_f", regime + 6, 1, NaN));
      if (regime > 1) {
        fit.add(new Tables.Break(1, start, 20, 0, start, start));
      }
    }
    fit.add(new Tables.Estimate(2, 1, 0, 119, "x", "", NORMAL.of(1, 1)));
    for (int unit = 0; unit < 100_000; unit++) {
      fit.add(new Tables.Membership(unit, unit < 99_998 ? 1 : 2, unit == 0 ? 0.6 : 1, NONE));
    }
    String text = text(fit, 100_000, 120);
    assertTrue(text.lines().count() < 60, text);
    assertMentions(
        text,
        "1|99,998|1, 2, 3",
        "2|2|99999, 100000\n",
        "For 1 unit, the probability",
        "59 breaks, and none in group 2",
        "The table `breaks` has 35 more rows.",
        "1|x|60|1.00|60.0|1.00|30.5|60.0|1.00",
        "|7.00|",
        "60 results, of which 3 fell below 10");
  }

  @Test
  void givesTheVerdictAndTheWithinFitAndDoesNotDenyBreaksInTheEffects() {
    Fit.Builder fit =
        Fit.of(Catalogue.signature("effect_breaks"))
            .describe("Two-step GMM.")
            .describe("Verdict: the unit effects break.")
            .add(new Tables.Estimate(1, NONE, 0, 4, "x", "x", NORMAL.of(1, 0.01)))
            .add(new Tables.Comparison("within", "x", 1.4, 0.05));
    String text = text(fit, 50, 5);
    assertMentions(text, "\nVerdict: the unit effects break.\n", "within|x|1.4000|0.0500");
    assertFalse(text.contains("has no break"));
  }

  @Test
  void listsMovesButNotStays() {
    Fit.Builder fit =
        Fit.of(Catalogue.signature("regrouped_breaks"))
            .add(new Tables.Estimate(2, 1, 0, 4, "x", "x", NORMAL.of(1, 0.01)))
            .add(new Tables.Membership(0, 2, 1, 1))
            .add(new Tables.Move(3, 1, 1, 40))
            .add(new Tables.Move(3, 1, 2, 10));
    assertMentions(text(fit, 50, 5), "Date|From group|To group|Units\n4|1|2|10\n");
  }

  @Property(tries = 300, seed = "5")
  void aStandardErrorKeepsThreeDigitsAtAnyScale(
      @ForAll @DoubleRange(min = 1, max = 10) double digits,
      @ForAll @IntRange(min = -30, max = 30) int power) {
    double error = digits * Math.pow(10, power);
    String shown = Words.fixed(error, 0, Words.decimals(DoubleStream.of(error, 1)));
    assertEquals(error, Double.parseDouble(shown), 0.00501 * error);
    assertTrue(shown.length() <= 11, shown);
  }
}
