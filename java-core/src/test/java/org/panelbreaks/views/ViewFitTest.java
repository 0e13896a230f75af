package org.panelbreaks.views;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;

class ViewFitTest {
  private static final int PERIODS = 10;
  private static final int[] FROM_FIVE = {5, PERIODS};

  private static ViewFits fits(RoughPanel rough, Transform transform) {
    UnitSource source = MemorySource.of(rough.panel());
    Effects effects = rough.has("unit") ? Effects.UNIT : Effects.TWOWAY;
    Regressors regressors =
        Regressors.of(source.schema(), effects, rough.has("partial") ? List.of("x") : null, null);
    ViewRequest request =
        new ViewRequest(transform, null, rough.has("averages"), rough.has("trend"));
    Run run = Run.onThreads(1);
    return new ViewFits(
        source, ViewData.of(source, effects, regressors, request, List.of(transform), run), run);
  }

  private static void assertClose(double expected, double actual, double tolerance) {
    assertEquals(expected, actual, tolerance * (1e-3 + Math.abs(expected)));
  }

  @ParameterizedTest
  @CsvSource({
    "WITHIN,false,plain",
    "WITHIN,false,gaps",
    "WITHIN,true,gaps weights clusters",
    "WITHIN,false,clusters partial",
    "WITHIN,false,staggered unit",
    "WITHIN,true,averages unit",
    "WITHIN,false,averages trend gaps",
    "WITHIN,false,factor instruments gaps",
    "WITHIN,true,instruments partial clusters",
    "DIFFERENCE,true,gaps weights",
    "DIFFERENCE,false,trend instruments",
    "EFFICIENT,false,plain",
    "EFFICIENT,true,gaps weights",
    "EFFICIENT,false,averages unit clusters",
    "EFFICIENT,false,instruments gaps"
  })
  void slopesAndErrorsEqualTheDenseVersion(Transform transform, boolean shifting, String features) {
    RoughPanel rough = new RoughPanel(unitsFor(features), PERIODS, 0.5, features, 1);
    ViewFits fits = fits(rough, transform);
    ViewFit fit = fits.at(new View(transform, shifting), Partition.of(PERIODS, 5));
    DenseView dense =
        new DenseView(rough, transform, shifting ? new int[] {5} : new int[0]).estimated(FROM_FIVE);
    DenseView.Stacked plain = dense.stacked(FROM_FIVE);
    assertEquals(dense.rho(), fit.columns().loss().rho());
    assertClose(plain.loss(), fit.loss(), 1e-8);
    for (int k = 0; k < fit.slopes().length; k++) {
      assertClose(plain.coefficients().get(k), fit.slopes()[k], 1e-8);
    }
    for (Vcov kind : List.of(Vcov.JACKKNIFE, Vcov.CLUSTER, Vcov.HETERO)) {
      assertClose(plain.variance(kind, 2), fits.covariance(fit, kind).variance(2), 1e-7);
    }
  }

  @ParameterizedTest
  @CsvSource({"false,plain", "true,plain", "false,gaps unit"})
  void hugeUnitEffectsCostNoMoreDigitsThanStoringThem(boolean shifting, String features) {
    RoughPanel rough = new RoughPanel(14, PERIODS, 0.5, features, 1);
    View view = new View(Transform.WITHIN, shifting);
    ViewFit plain = fits(rough, Transform.WITHIN).at(view, Partition.of(PERIODS, 3, 6));
    rough.rows.forEach(row -> row[RoughPanel.Y] += 1e7 * row[RoughPanel.UNIT]);
    ViewFit huge = fits(rough, Transform.WITHIN).at(view, plain.dates());
    assertClose(plain.loss(), huge.loss(), 1e-7);
  }

  /** Weights of one keep whole tiles from sharing a filter, and change nothing else. */
  @Test
  void wholeTilesThatShareAFilterGiveTheSameEfficientView() {
    View view = new View(Transform.EFFICIENT, true);
    RoughPanel weighted = new RoughPanel(800, PERIODS, 0.5, "weights", 1);
    weighted.rows.forEach(row -> row[RoughPanel.WEIGHT] = 1);
    ViewFit apart = fits(weighted, Transform.EFFICIENT).at(view, Partition.of(PERIODS, 5));
    RoughPanel plain = new RoughPanel(800, PERIODS, 0.5, "plain", 1);
    ViewFit shared = fits(plain, Transform.EFFICIENT).at(view, apart.dates());
    assertEquals(0.6, shared.columns().loss().rho(), 0.11);
    assertClose(apart.loss(), shared.loss(), 1e-10);
  }

  private static int unitsFor(String features) {
    return features.contains("staggered") ? 30 : 14;
  }

  @ParameterizedTest
  @CsvSource({
    "WITHIN,false,plain",
    "WITHIN,true,plain",
    "WITHIN,true,factor unit gaps",
    "WITHIN,false,trend gaps weights",
    "WITHIN,true,staggered unit",
    "DIFFERENCE,false,gaps unit partial",
    "DIFFERENCE,true,gaps",
    "EFFICIENT,false,gaps unit"
  })
  void theScanGivesEachRefitsFall(Transform transform, boolean shifting, String features) {
    RoughPanel rough = new RoughPanel(unitsFor(features), PERIODS, 0.5, features, 2);
    ViewFits fits = fits(rough, transform);
    int[] held = {3, PERIODS};
    ViewFit fit =
        fits.at(new View(transform, shifting), Partition.of(PERIODS, 3)).withDummiesIfCheap();
    SignFlips flips = fits.flips(3, 0);
    DateScan scan = DateScan.of(fit, shifting, !shifting, 1, flips.bundles());
    double[] steps = scan.steps(flips).byDate();
    DateScan.Falls windows = shifting ? null : scan.windows(flips);
    DenseView fixed = new DenseView(rough, transform).estimated(held);
    assertTrue(Double.isNaN(steps[3]));
    for (int date : shifting ? new int[] {5, 7} : new int[] {1, 2, 4, 6, 8}) {
      DenseView dense = shifting ? new DenseView(rough, transform, 3, date) : fixed;
      double before = dense.stacked(held).loss();
      assertClose(
          before - dense.stacked(held, new int[] {date, PERIODS}).loss(), steps[date], 1e-6);
      if (windows != null) {
        double best =
            IntStream.of(1, 2, 3, 4, 6, 8)
                .map(width -> date + width)
                .filter(end -> end < PERIODS && end != 3)
                .mapToDouble(end -> before - dense.stacked(held, new int[] {date, end}).loss())
                .max()
                .orElseThrow();
        assertClose(best, windows.byDate()[date], 1e-6);
      }
    }
  }

  @Test
  void loadingsOnTheAveragesShiftAtTheDateScanned() {
    RoughPanel rough = new RoughPanel(14, PERIODS, 0.5, "averages unit gaps", 2);
    ViewFit fit =
        fits(rough, Transform.WITHIN).at(new View(Transform.WITHIN, true), Partition.of(PERIODS));
    double[] falls = DateScan.of(fit, true, false, 1, null).steps(null).byDate();
    DenseView dense = new DenseView(rough, Transform.WITHIN, 5);
    assertClose(dense.stacked().loss() - dense.stacked(FROM_FIVE).loss(), falls[5], 1e-6);
    assertTrue(Double.isNaN(falls[3]), "three periods are all taken by three loadings");
  }

  @Test
  void aDrawIsTheFallOfTheFlippedLeaveOneOutResiduals() {
    RoughPanel rough = new RoughPanel(14, PERIODS, 0, "unit gaps", 3);
    ViewFits fits = fits(rough, Transform.WITHIN);
    SignFlips flips = fits.flips(1, 0);
    DenseView dense = new DenseView(rough, Transform.WITHIN);
    DenseView.Stacked none = dense.stacked();
    SimpleMatrix flipped = none.y().copy();
    for (int r = 0; r < flipped.getNumRows(); r++) {
      int unit = none.clusters()[r];
      double left = none.y().get(r) - none.x().getRow(r).dot(none.without(unit).coefficients());
      flipped.set(r, left * flips.signs(flips.bundles().of(unit))[0]);
    }
    double before = new DenseView.Stacked(none.x(), none.x(), flipped, null).loss();
    double most =
        IntStream.range(1, PERIODS)
            .mapToObj(date -> dense.stacked(new int[] {date, PERIODS}).x())
            .mapToDouble(x -> before - new DenseView.Stacked(x, x, flipped, null).loss())
            .max()
            .orElseThrow();
    ViewFit fit = fits.at(new View(Transform.WITHIN, false), Partition.of(PERIODS));
    assertClose(
        most, DateScan.of(fit, false, false, 1, flips.bundles()).steps(flips).drawn()[0], 1e-8);
  }

  @Test
  void withInstrumentsTheFallIsThatOfTheMomentsWithTheBreaksOwn() {
    RoughPanel rough = new RoughPanel(14, PERIODS, 0.5, "instruments", 4);
    ViewFit fit =
        fits(rough, Transform.WITHIN).at(new View(Transform.WITHIN, false), Partition.of(PERIODS));
    DenseView dense = new DenseView(rough, Transform.WITHIN);
    DenseView.Stacked broken = dense.stacked(FROM_FIVE);
    DenseView.Stacked whole =
        new DenseView.Stacked(dense.stacked().x(), broken.z(), broken.y(), null);
    double fall =
        new DenseView.Stacked(whole.fitted(), whole.fitted(), whole.y(), null).loss()
            - new DenseView.Stacked(broken.fitted(), broken.fitted(), broken.y(), null).loss();
    assertClose(fall, DateScan.of(fit, false, false, 1, null).steps(null).byDate()[5], 1e-8);
  }
}
