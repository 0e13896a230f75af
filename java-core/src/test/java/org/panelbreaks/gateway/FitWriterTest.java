package org.panelbreaks.gateway;

import static java.lang.Double.NaN;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.panelbreaks.inference.Tables.NONE;

import com.google.gson.JsonObject;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.panelbreaks.catalogue.Catalogue;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Predictor;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Key;
import org.panelbreaks.panel.Rows;

class FitWriterTest {
  private static final Run RUN = Run.onThreads(1);

  /** Each list of codes is the reverse of the core's order, and 2002 is a gap. */
  private final Rows rows =
      Rows.of(
              Key.of("firm", new String[] {"b", "b", "b", "a", "a", "a"}),
              "year",
              new double[] {2003, 2001, 2000, 2003, 2001, 2000})
          .outcome("y", new double[] {1, 2, 4, 8, 16, 32})
          .regressor("x", new double[] {1, 1, 0, 1, 3, 1})
          .knownGroups(Key.of("club", new String[] {"z", "z", "z", "k", "k", "k"}))
          .layOut();

  private Fit.Builder fit(String estimator) {
    byte[][] use = {{1, 1}, {2, 2}, {0, 1}};
    double[][] none = {};
    return Fit.of(Catalogue.signature(estimator))
        .counts(5, 2, 3, 2, 1)
        .predictor(
            new Predictor(
                new int[2], new int[1][3], new double[][] {{2}}, none, none, true, true, use));
  }

  private Answer write(Fit.Builder fit) {
    Reply reply = new Reply();
    JsonObject result = FitWriter.write(fit.build(), rows, null, reply, RUN);
    return new Answer(result, name -> Outputs.toArrays(reply.outputs(), name, RUN).get(name));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          find_breaks      | views scan detectable comparison
          common_breaks    | views scan detectable
          grouped_breaks   | groups group_choice
          regrouped_breaks | groups group_choice moves
          cce_breaks       | units views scan detectable
          effect_breaks    | factors pi comparison date_tests order_choice
          """)
  void eachEstimatorHasItsTablesEvenWhenEmpty(String estimator, String own) {
    String all = "estimates breaks changes by_period profile candidates tests " + own;
    assertEquals(
        new TreeSet<>(List.of(all.split(" "))),
        Set.copyOf(write(fit(estimator)).result().getAsJsonObject("tables").keySet()));
  }

  /** Users' code and saved fits depend on these names. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          common    | estimates    | group regime start end variable term estimate std_error statistic p_value conf_low conf_high effective_clusters
          common    | breaks       | group date statistic p_value date_low date_high
          common    | changes      | group date variable estimate std_error statistic p_value conf_low conf_high effective_clusters
          common    | by_period    | group time variable estimate std_error
          common    | profile      | group break_number date loss
          common    | candidates   | group n_breaks dates penalty loss criterion chosen
          common    | tests        | group regime test statistic df p_value
          grouped   | groups       | unit group probability
          grouped   | group_choice | groups ssr criterion chosen
          regrouped | groups       | unit group probability regime
          regrouped | group_choice | groups ssr criterion chosen regime
          regrouped | moves        | date from_group to_group units
          cce       | units        | unit regime variable estimate
          effect    | factors      | time factor value
          effect    | pi           | row time value
          effect    | comparison   | estimator variable estimate std_error
          effect    | date_tests   | date statistic df p_value
          effect    | order_choice | argument value statistic df p_value criterion chosen
          """)
  void tablesHaveThePublishedColumns(String estimator, String table, String columns) {
    assertEquals(List.of(columns.split(" ")), write(fit(estimator + "_breaks")).names(table));
  }

  @Test
  void indicesBecomeCodesAndBlanksBecomeMissing() {
    Interval value = new Interval.Maker(0.95, 10).of(2, 0.25);
    Answer answer =
        write(
            fit("grouped_breaks")
                .add(new Tables.Estimate(1, 1, 0, 1, "x", "x.g1.r1", value))
                .add(new Tables.Estimate(NONE, NONE, 0, 2, "w", "w", value))
                .covariance(new double[][] {{1, 2}, {3, 4}}, new double[] {10, 1 / 0.0})
                .add(new Tables.Membership(0, 1, 1, NONE))
                .add(new Tables.Candidate(2, 2, new int[] {1, 2}, 0, 1, 2, true))
                .add(new Tables.OrderChoice("ma", -1, 1, 1, 1, 1, false)));

    assertEquals("group", Json.text(answer.column("estimates", "group"), "type"));
    assertArrayEquals(new double[] {1, NaN}, answer.numbers("estimates", "group"));
    assertArrayEquals(new double[] {1, NaN}, answer.numbers("estimates", "regime"));
    assertArrayEquals(new double[] {1, 0}, answer.numbers("estimates", "end"));
    assertArrayEquals(new double[] {0.5, 0.5}, answer.numbers("estimates", "std_error"));
    assertArrayEquals(new double[] {1}, answer.numbers("groups", "unit"));
    assertArrayEquals(new double[] {-1}, answer.numbers("order_choice", "value"));
    assertEquals(List.of("2001, 2003"), Json.texts(answer.column("candidates", "dates"), "values"));
    assertArrayEquals(new double[] {1, 2, 3, 4}, answer.slice(answer.result().get("vcov")));
    assertArrayEquals(new double[] {10, 1 / 0.0}, answer.slice(answer.result().get("df")));
  }

  @Test
  void rowsLineUpWithTheInput() {
    Answer answer = write(fit("common_breaks"));
    assertArrayEquals(new double[] {2, 2, 0, NaN, 6, 2}, answer.part("rows", "fitted"));
    assertArrayEquals(new double[] {-1, 0, 4, NaN, 10, 30}, answer.part("rows", "residuals"));
    assertArrayEquals(
        new double[] {NaN, -4, NaN, NaN, -20, NaN}, answer.part("rows", "differenced_residuals"));
  }

  @Test
  void theCalendarsNotesJoinTheFitsOnce() {
    assertEquals(1, Json.list(write(fit("common_breaks")).result(), "notes").size());
    Fit.Builder repeating = fit("common_breaks").notes(rows.notes());
    assertEquals(1, Json.list(write(repeating).result(), "notes").size());
  }
}
