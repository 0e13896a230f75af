package org.panelbreaks.common;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.panel.Column;
import org.panelbreaks.panel.Key;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Rows;

/**
 * With many regressors, units are left out by a low-rank update. Clusters never are, so naming each
 * unit as its own cluster gives the same jackknife by a whole system for each.
 */
class ManyRegressorsTest {
  private static final int UNITS = 70;
  private static final int REGRESSORS = 25;

  @ParameterizedTest
  @CsvSource({
    "twoway, plain",
    "twoway, gaps weights",
    "unit, instruments",
    "time, instruments weights",
    "none, gaps",
    "twoway, lone",
    "time, lone",
    "twoway, sparse",
    "twoway, partly"
  })
  void theLowRankJackknifeIsTheWholeOne(String effects, String traits) {
    Options options = Options.none().with("effects", effects).with("dates", List.of(3));
    options = traits.contains("partly") ? options.with("breaking", List.of("x1", "x2")) : options;
    CommonBreaks procedure = CommonBreaks.withDefaults().with(options);
    double[] whole = errors(procedure.fit(panel(traits, true)));
    assertArrayEquals(whole, errors(procedure.fit(panel(traits, false))), 1e-8);
    assertEquals(traits.contains("lone"), Double.isNaN(whole[0]));
    assertTrue(whole[1] > 0);
  }

  /** Asking for the jackknife by name runs it at every step. */
  @ParameterizedTest
  @CsvSource({"1, 0", "2, 0.1", "3, 0.15", "4, 0.2", "5, 0.5"})
  void screeningByPlainErrorsDropsWhatTheJackknifeWould(long seed, double jump) {
    Rng rng = Rng.of(seed);
    int periods = 8;
    int count = 200 * periods;
    double[] sizes = column(count / periods, unit -> Math.exp(0.3 * rng.normal()));
    double[] y = column(count, r -> sizes[r / periods] * rng.normal());
    Rows.Builder rows =
        Rows.of(
            Key.of("unit", column(count, r -> r / periods)),
            "time",
            column(count, r -> r % periods));
    for (int j = 0; j < REGRESSORS; j++) {
      double[] x = column(count, r -> sizes[r / periods] * rng.normal());
      IntStream.range(0, count).forEach(r -> y[r] += r % periods < 4 ? 0 : jump * x[r]);
      rows.regressor("x" + j, x);
    }
    Panel panel = rows.outcome("y", y).layOut().panel();
    Fit full = CommonBreaks.withDefaults().withVcov(Vcov.JACKKNIFE).fit(panel);
    Fit screened = CommonBreaks.withDefaults().fit(panel);
    assertEquals(full.breaks(), screened.breaks());
    assertEquals(tried(full), tried(screened));
    assertTrue(tried(full).stream().anyMatch(dates -> dates.length() > "[1, 2]".length()));
  }

  private static List<String> tried(Fit fit) {
    return fit.table(Tables.Candidate.class).stream().map(c -> Arrays.toString(c.dates())).toList();
  }

  private static double[] errors(Fit fit) {
    return DoubleStream.concat(
            Stream.concat(
                    fit.estimates().stream().map(Tables.Estimate::value),
                    fit.table(Tables.Change.class).stream().map(Tables.Change::value))
                .mapToDouble(Interval::stdError),
            fit.table(Tables.PeriodEstimate.class).stream()
                .mapToDouble(Tables.PeriodEstimate::stdError))
        .toArray();
  }

  /** With "lone", only the first unit has the first regressor. */
  private static Panel panel(String traits, boolean clustered) {
    Rng rng = Rng.of(1);
    int seen = 6;
    int entries = traits.contains("sparse") ? 12 : 1;
    int count = UNITS * seen * entries;
    double[] units = column(count, r -> r / seen);
    Rows.Builder rows =
        Rows.of(Key.of("unit", units), "time", column(count, r -> r % seen + r / seen % entries));
    double missing = traits.contains("gaps") ? 0.1 : 0;
    rows.outcome("y", column(count, r -> rng.uniform() < missing ? Double.NaN : rng.normal()));
    for (int j = 0; j < REGRESSORS; j++) {
      boolean lone = j == 0 && traits.contains("lone");
      double[] x = column(count, r -> lone && r >= seen ? 0 : rng.normal());
      rows.regressor("x" + j, x);
      if (traits.contains("instruments")) {
        rows.instrument("z" + j, column(count, r -> x[r] + 0.3 * rng.normal()));
      }
    }
    if (traits.contains("weights")) {
      rows.weights("size", Column.of(column(count, r -> 0.5 + rng.uniform())));
    }
    return (clustered ? rows.cluster(Key.of("own", units)) : rows).layOut().panel();
  }

  private static double[] column(int count, IntToDoubleFunction value) {
    return IntStream.range(0, count).mapToDouble(value).toArray();
  }
}
