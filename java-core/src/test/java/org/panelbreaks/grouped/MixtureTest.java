package org.panelbreaks.grouped;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.panel.Refusals.assertRefused;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.common.BreakSettings;
import org.panelbreaks.common.Draws;
import org.panelbreaks.common.Model;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.ViewLoss;

class MixtureTest {
  private static final GroupedBreaks DEFAULT =
      GroupedBreaks.withDefaults().withStarts(10).withMaxGroups(3);
  private static final int UNITS = 60;
  private static final int PERIODS = 20;

  /** Errors are AR(1), and every tenth unit's are eight times the others'. */
  private static Panel uneven(double rho, long seed, Draws.Slope slope) {
    Rng rng = Rng.of(seed, 7);
    double[][] errors = new double[UNITS][PERIODS];
    for (double[] own : errors) {
      own[0] = rng.normal() / Math.sqrt(1 - rho * rho);
      for (int t = 1; t < PERIODS; t++) {
        own[t] = rho * own[t - 1] + rng.normal();
      }
    }
    Panel exact = Draws.panel(UNITS, PERIODS, 1, 0, seed, slope);
    return Draws.plus(exact, (t, i) -> errors[i][t] * (i % 10 == 0 ? 8 : 1));
  }

  private static List<Tables.Test> homogeneity(Fit fit) {
    return fit.tests().stream().filter(row -> "slope_homogeneity".equals(row.test())).toList();
  }

  @ParameterizedTest
  @EnumSource(Effects.class)
  void itCountsGroupsAmongUnitsOfUnequalNoise(Effects effects) {
    GroupedBreaks procedure = DEFAULT.withEffects(effects);
    assertEquals(2, procedure.fit(uneven(0.5, 1, (t, i, j) -> i % 2)).glance().get("groups"));
    assertEquals(1, procedure.fit(uneven(0.9, 2, (t, i, j) -> 1)).glance().get("groups"));
  }

  @Test
  void regroupingCountsThemToo() {
    Panel panel = uneven(0.5, 1, (t, i, j) -> i % 2);
    RegroupedBreaks procedure = RegroupedBreaks.withDefaults().withStarts(10).withBreaks(0);
    assertEquals(2, procedure.fit(panel).glance().get("groups"));
    Fit one = procedure.withEffects(Effects.NONE).fit(uneven(0.9, 2, (t, i, j) -> 1));
    assertEquals(1, one.glance().get("groups"));
    assertEquals("mixture", one.settings().get("criterion"));
  }

  @Test
  void theOutcomesUnitsChangeNoProbability() {
    Panel panel = Draws.withGaps(uneven(0.5, 3, (t, i, j) -> i % 2), 0.1, 3);
    Panel scaled = Draws.withOutcome(panel, (t, i) -> 1e6 * panel.outcome().get(t, i));
    List<Tables.Membership> plain = DEFAULT.fit(panel).table(Tables.Membership.class);
    List<Tables.Membership> large = DEFAULT.fit(scaled).table(Tables.Membership.class);
    assertTrue(plain.stream().anyMatch(row -> row.probability() < 0.9));
    for (int i = 0; i < UNITS; i++) {
      assertEquals(plain.get(i).group(), large.get(i).group());
      assertEquals(plain.get(i).probability(), large.get(i).probability(), 1e-6);
    }
  }

  /** The likelihood with M formed in full, and its eigenvalues' product as det(M + 11' / T). */
  @Test
  void theCriterionIsThatOfTheDenseLikelihood() {
    Panel panel = uneven(0.5, 4, (t, i, j) -> i % 2);
    UnitSource source = MemorySource.of(panel);
    Run run = Run.onThreads(1);
    Model model =
        Model.of(source, BreakSettings.read(GroupedBreaks.SIGNATURE, Options.none()), run);
    UnitGroups members =
        UnitGroups.of(source, 2, tile -> Indices.map(tile.shape().units(), i -> i % 3 / 2), run);
    HeldView held =
        new HeldView(
            source,
            HeldView.levels(model, 0, PERIODS, run),
            members.merged(source, run),
            0,
            0,
            run);
    double[] found = new double[2];
    double[] dense = new double[2];
    for (int k = 0; k < 2; k++) {
      ViewLoss loss = held.pooled().columns().loss().withRho(0.6 * k);
      GroupLines lines =
          GroupLines.fit(held, loss, members, Collections.nCopies(2, Partition.of(PERIODS)), false);
      Kept<Mixture.Prices> prices = Mixture.prices(source, loss, lines, run);
      found[k] =
          Mixture.of(held, lines, prices, members)
              .criterionAndLoss(source, prices, members, run)[0];
      dense[k] = denseCriterion(panel, 0.6 * k);
    }
    // The criterion leaves out a term that no fit moves.
    assertEquals(dense[0] + UNITS * Math.log(PERIODS), found[0], 1e-6);
    assertEquals(dense[1] - dense[0], found[1] - found[0], 1e-6);
  }

  private static double denseCriterion(Panel panel, double rho) {
    SimpleMatrix filter = SimpleMatrix.identity(PERIODS);
    filter.set(0, 0, Math.sqrt(1 - rho * rho));
    IntStream.range(1, PERIODS).forEach(t -> filter.set(t, t - 1, -rho));
    SimpleMatrix ones = SimpleMatrix.ones(PERIODS, 1);
    SimpleMatrix effect = filter.mult(ones);
    SimpleMatrix annihilator =
        SimpleMatrix.identity(PERIODS).minus(effect.mult(effect.pseudoInverse()));
    SimpleMatrix m = filter.transpose().mult(annihilator).mult(filter);
    double determinant = m.plus(ones.mult(ones.transpose()).divide(PERIODS)).determinant();
    double[][] q = new double[2][UNITS];
    for (int g = 0; g < 2; g++) {
      int group = g;
      int[] units = Indices.where(UNITS, i -> i % 3 / 2 == group);
      SimpleMatrix x = centred(panel.regressors().get(0), units);
      SimpleMatrix y = centred(panel.outcome(), units);
      double[] xy = x.transpose().mult(m).mult(y).diag().getDDRM().data;
      double[] xx = x.transpose().mult(m).mult(x).diag().getDDRM().data;
      double slope =
          IntStream.of(units).mapToDouble(i -> xy[i]).sum()
              / IntStream.of(units).mapToDouble(i -> xx[i]).sum();
      SimpleMatrix u = y.minus(x.scale(slope));
      q[g] = u.transpose().mult(m).mult(u).diag().getDDRM().data;
    }
    int rank = PERIODS - 1;
    double[] least =
        IntStream.range(0, UNITS).mapToDouble(i -> Math.min(q[0][i], q[1][i])).sorted().toArray();
    double c = 2 * (least[UNITS / 2 - 1] + least[UNITS / 2]) / rank;
    double sum = 0;
    for (int i = 0; i < UNITS; i++) {
      double power = -(rank + 4) / 2.0;
      double mixed = (2 * Math.pow(q[0][i] + c, power) + Math.pow(q[1][i] + c, power)) / 3;
      sum += Math.log(mixed * c * c * Math.sqrt(determinant));
    }
    return -2 * sum + (2 * (1 + rank) + 1) * Math.log(UNITS * rank);
  }

  /** By period and unit, less each period's mean over some of the units. */
  private static SimpleMatrix centred(Variable variable, int[] units) {
    SimpleMatrix values = new SimpleMatrix(PERIODS, UNITS);
    for (int t = 0; t < PERIODS; t++) {
      int period = t;
      double mean =
          IntStream.of(units).mapToDouble(i -> variable.get(period, i)).average().orElseThrow();
      IntStream.range(0, UNITS).forEach(i -> values.set(period, i, variable.get(period, i) - mean));
    }
    return values;
  }

  @Test
  void slopesDifferInThePanelAndNotWithinItsGroups() {
    List<Tables.Test> tests = homogeneity(DEFAULT.fit(uneven(0.5, 5, (t, i, j) -> 2 * (i % 2))));
    assertEquals(List.of(Tables.NONE, 1, 2), tests.stream().map(Tables.Test::group).toList());
    assertEquals(
        List.of(true, false, false), tests.stream().map(row -> row.pValue() < 0.01).toList());
  }

  @Test
  void oneGroupOfUnlikeSlopesPointsToCce() {
    Fit fit = DEFAULT.withGroups(1).fit(uneven(0.5, 6, (t, i, j) -> i / (double) UNITS));
    assertTrue(fit.notes().stream().anyMatch(note -> note.text().contains("`cce_breaks`")));
  }

  @Test
  void withTheSameSlopesTheStatisticIsAboutStandardNormal() {
    GroupedBreaks one = DEFAULT.withGroups(1).withBreaks(0);
    double[] statistics =
        IntStream.range(0, 60)
            .mapToObj(seed -> Draws.withGaps(uneven(0.8, seed, (t, i, j) -> 1), 0.1, seed))
            .mapToDouble(panel -> homogeneity(one.fit(panel)).get(0).statistic())
            .toArray();
    assertEquals(0, Arrays.stream(statistics).average().orElseThrow(), 0.5);
    assertEquals(1, Arrays.stream(statistics).map(z -> z * z).average().orElseThrow(), 0.5);
  }

  @Test
  void thePublishedMethodTakesNoCriterion() {
    assertRefused(
        () -> DEFAULT.withCriterion(CountRule.MIXTURE).withMethod(Method.PUBLISHED), "`criterion`");
  }
}
