package org.panelbreaks.bai;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.TravellingSource;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.search.BestDates;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.Scored;
import org.panelbreaks.views.RoughPanel;

class BreakTestsTest {
  private static Fit fit(Panel panel, Options options) {
    return BreakTests.withDefaults().with(options).fit(panel, Run.onThreads(1), Detail.ESTIMATES);
  }

  private static TestedModel model(DummyModel plain, Options options) {
    return new TestedModel(
        MemorySource.of(plain.panel()), TestSettings.read(options), Run.onThreads(1));
  }

  private static DateSpace space(TestedModel model) {
    return DateSpace.of(model, Trimming.of(model.settings(), model.data().rows()));
  }

  private static SquaresLoss loss(TestedModel model) {
    return SquaresLoss.of(space(model), model.residuals(model.data().none()));
  }

  private static double[] figures(Fit fit) {
    return IntStream.range(0, fit.table(Tables.SupF.class).size())
        .mapToObj(
            k ->
                List.of(
                    fit.table(Tables.SupF.class).get(k).value(),
                    fit.table(Tables.Sequential.class).get(k).value()))
        .flatMap(List::stream)
        .flatMapToDouble(test -> Arrays.stream(new double[] {test.statistic(), test.pValue()}))
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "plain",
        "gaps weights clusters",
        "unit partial trend",
        "none partial",
        "unit shifting gaps",
        "shifting trend weights",
        "averages factor gaps"
      })
  void everyVarianceGivesThePlainStatistics(String features) {
    DummyModel plain = new DummyModel(9, 18, features, 1);
    for (TestVcov vcov : TestVcov.values()) {
      Fit fit =
          fit(
              plain.panel(),
              plain.options().with("vcov", vcov).with("draws", 0).with("trimming", 0.28));
      Tables.SupF two = fit.table(Tables.SupF.class).get(1);
      double expected = plain.statistic(vcov.toString(), two.dates(), 0, 2);
      assertEquals(expected, two.value().statistic(), 1e-6 * expected, vcov.toString());
      assertEquals(plain.at(two.dates()).ssr(), two.ssr(), 1e-8 * two.ssr());
      Tables.Sequential further = fit.table(Tables.Sequential.class).get(1);
      if (further.date() != Tables.NONE) {
        Partition both =
            Partition.of(18, fit.table(Tables.SupF.class).get(0).dates()).with(further.date());
        int place = both.regimeOf(further.date()) - 1;
        expected = plain.statistic(vcov.toString(), both.dates(), place, place + 1);
        assertEquals(expected, further.value().statistic(), 1e-6 * expected, vcov.toString());
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "plain",
        "gaps weights",
        "partial factor gaps",
        "none",
        "averages trend",
        "shifting",
        "unit shifting averages gaps weights partial"
      })
  void theSumsGiveThePlainSumOfSquaresAtAnyDates(String features) {
    DummyModel plain = new DummyModel(8, 16, features, 2);
    SquaresLoss loss = loss(model(plain, plain.options()));
    for (int[] dates : new int[][] {{}, {7}, {5, 11}}) {
      double expected = plain.at(dates).ssr();
      assertEquals(expected, loss.of(Partition.of(16, dates)), 1e-8 * expected);
    }
    assertEquals(plain.at(5, 10).ssr(), loss.additions(Partition.of(16, 5), 2)[10], 1e-7);
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain", "gaps partial", "shifting", "unit shifting partial", "none"})
  void theQuickSearchNearlyAlwaysFindsTheLeastSumOfSquares(String features) {
    int missed = 0;
    for (int seed = 0; seed < 10; seed++) {
      DummyModel plain = new DummyModel(10, 30, features, seed);
      LeastSquaresDates quick =
          new LeastSquaresDates(loss(model(plain, plain.options())), Run.onThreads(1));
      for (Scored found : quick.best(4)) {
        double least = BestDates.tryAll(quick.search(), found.partition().breaks()).loss();
        assertEquals(least, found.loss(), 0.01 * least);
        missed += found.loss() > least * (1 + 1e-9) ? 1 : 0;
      }
    }
    assertTrue(missed <= 5, missed + " of 50 missed");
  }

  @ParameterizedTest
  @CsvSource({
    "12, plain, hetero",
    "12, plain, classical",
    "16, unit gaps weights clusters, cluster",
    "9, shifting, hac",
    "3, unit, hetero",
    "1, none origin, hetero"
  })
  void aDrawHasTheStatisticOfTheFlippedResidualsFittedAnew(
      int units, String features, String vcov) {
    DummyModel plain = new DummyModel(units, 20, features, 3);
    Options options =
        plain.options().with("vcov", vcov).with("max_breaks", 1).with("trimming", 0.2);
    TestedModel model = model(plain, options);
    SignFlips flips = model.views().flips(3, 0);
    double[] drawn =
        new FlipDraws(model, space(model), flips, true, model.data().none())
            .of(
                sample ->
                    new double[] {
                      sample.statistic(sample.dates().best(1).get(1).partition(), 0, 1)
                    })
            .get(0)
            .draws();
    SignFlips.Bundles bundles = flips.bundles();
    int[] bundleOf =
        plain.rows.stream()
            .mapToInt(
                row ->
                    bundles.ofCluster() == null
                        ? bundles.ofPeriod()[row.time()]
                        : bundles.of(plain.cluster(row)))
            .toArray();
    for (int draw = 0; draw < drawn.length; draw++) {
      double[] outcome = plain.leftOutErrors(bundleOf);
      for (int r = 0; r < outcome.length; r++) {
        outcome[r] *= flips.signs(bundleOf[r])[draw];
      }
      double expected = figures(fit(plain.panel(outcome), options.with("draws", 0)))[0];
      // The draws leave the period effects out of the classical divisor, as they do for the data.
      double scale =
          "classical".equals(vcov) ? model.usualDf(1) / model.residualDf(Partition.of(20, 10)) : 1;
      assertEquals(expected * scale, drawn[draw], 1e-7 * expected);
    }
  }

  @ParameterizedTest
  @CsvSource({"hetero, false", "cluster, true", "pesaran, false"})
  void passesSurviveTheWireAndThreadsChangeNothing(String vcov, boolean shifting) {
    Panel panel = new RoughPanel(300, 10, 0.3, "gaps weights clusters", 4).panel();
    BreakTests tests =
        BreakTests.withDefaults()
            .with(
                Options.none()
                    .with("vcov", vcov)
                    .with("shifting", shifting)
                    .with("draws", 19)
                    .with("trimming", 0.3));
    try (TravellingSource source = new TravellingSource(panel)) {
      assertArrayEquals(
          figures(tests.fit(panel)), figures(tests.fit(source, Run.onThreads(1), Detail.FULL)));
    }
  }

  @Test
  void labelsScalesAndRowOrderChangeNothing() {
    Options options = Options.none().with("draws", 99);
    assertArrayEquals(
        figures(fit(new RoughPanel(30, 14, 0.2, "gaps weights", 5).panel(), options)),
        figures(fit(new RoughPanel(30, 14, 0.2, "gaps weights", 5).disguised().panel(), options)),
        1e-7);
  }

  @Test
  void aPanelTooLargeForEachDrawsCovarianceIsStillTested() {
    Fit fit =
        fit(new RoughPanel(4000, 12, 0.05, "plain", 6).panel(), Options.none().with("draws", 99));
    assertArrayEquals(new int[] {5}, fit.breaks().stream().mapToInt(Tables.Break::date).toArray());
    DummyModel large = new DummyModel(4000, 12, "plain", 6);
    assertTrue(!FlipDraws.canRecompute(model(large, large.options()), 5));
  }
}
