package org.panelbreaks.views;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.PanelException;

/** Refuses a model that a view cannot fit, with the cause and the remedy. */
public final class ViewChecks {
  /**
   * A regressor is named as a cause if it gives this share of the other's length: above rounding.
   */
  private static final double PART_OF_COLLINEARITY = 1e-4;

  private ViewChecks() {}

  static void ofRows(Schema schema, UsableRows rows) {
    if (rows.periods() < 2) {
      throw new PanelException(
          String.format(
              "Too few periods: a break needs two with usable rows, and %s of the %s of `%s` has any."
                  + " Check for missing values, for long lags, and `time_step`.",
              rows.periods() == 0 ? "none" : "only one",
              Note.count(schema.periodCount(), "period"),
              schema.periods().name()));
    }
  }

  /** Checks the fit with no break. */
  public static void ofModel(ViewFit fit) {
    ViewData data = fit.data();
    Roles roles = fit.roles();
    UsableRows rows = fit.columns().loss().rows();
    if (data.effects().centred() && rows.equations() <= rows.periodsWithEquations()) {
      throw new PanelException(
          "Each period has one unit, so period effects absorb everything. For a single series use"
              + " effects = \"unit\". Otherwise check that `"
              + data.schema().periods().name()
              + "` holds periods that units share.");
    }
    int series = fit.columns().loss().series().size();
    if (rows.longest() + (rows.needs().differenced() ? 1 : 0) <= series) {
      throw new PanelException(
          String.format(
              "Too few periods: each unit has %s of its own, and none has more usable rows than that."
                  + " Add periods, or drop `averages`, `trend` or `known_factors`.",
              Note.count(series, "effect")));
    }
    for (int c = 0; c <= roles.outcome(); c++) {
      boolean instrument = c >= roles.regressors() && c < roles.outcome();
      if (!instrument && fit.productsOf(c)[c] <= fit.floors()[c]) {
        throw absorbed(fit, c);
      }
    }
    ofCollinearity(fit);
    if (!fit.isIdentified()) {
      throw new PanelException(
          "Too few instruments: once the effects are removed, they do not identify every regressor."
              + " Add an instrument that varies apart from the others.");
    }
  }

  private static PanelException absorbed(ViewFit fit, int column) {
    ViewData data = fit.data();
    String name = "`" + data.fields().get(column).name() + "`";
    String remedy = column == fit.roles().outcome() ? "Choose another outcome" : "Drop it";
    double[][] means = fit.columns().means();
    double noise = Math.sqrt(ViewedPanel.ROUNDING) * data.fields().get(column).magnitude();
    boolean moves =
        means != null
            && Arrays.stream(means[column])
                .anyMatch(mean -> Math.abs(mean - means[column][0]) > noise);
    if (data.series(data.none()).size() > (data.effects().differenced() ? 1 : 0)) {
      return new PanelException(
          name
              + " is absorbed by the effects, with each unit's own loadings on `averages`, `trend` or"
              + " `known_factors`. "
              + remedy
              + ", or drop those.");
    }
    return new PanelException(
        moves && !fit.panel().isUneven()
            ? name
                + " changes by the same amount for all units in each period, so period effects absorb it. "
                + remedy
                + ", or use effects = \"unit\"."
            : moves
                ? name
                    + " varies only across units or only through time, so the effects absorb it. "
                    + remedy
                    + ", or use fewer `effects`."
                : name
                    + " does not change within units, so unit effects absorb it. "
                    + remedy
                    + ", or use common_breaks with effects = \"time\".");
  }

  private static void ofCollinearity(ViewFit fit) {
    ViewData data = fit.data();
    int size = fit.roles().regressors();
    double[] products = fit.stage().square(fit.products(), IntStream.range(0, size).toArray());
    double rows = Math.sqrt(fit.panel().totalWeight());
    double[] stored =
        data.regressors().all().stream().mapToDouble(x -> x.magnitude() * rows).toArray();
    Cholesky root = new Cholesky(products, size, stored);
    for (int j = 0; j < size; j++) {
      if (!root.keeps(j) || (!data.hasInstruments() && !fit.stage().identifies(j))) {
        double[] on =
            Cholesky.above(products, size, fit.floors())
                .solve(Arrays.copyOfRange(products, j * size, (j + 1) * size));
        on =
            root.keeps(j) ? on : root.solve(Arrays.copyOfRange(products, j * size, (j + 1) * size));
        List<String> others = new ArrayList<>();
        for (int o = 0; o < j; o++) {
          if (Math.abs(on[o]) * Math.sqrt(products[o * (size + 1)] / products[j * (size + 1)])
              > PART_OF_COLLINEARITY) {
            others.add("`" + data.regressors().name(o) + "`");
          }
        }
        throw new PanelException(
            "`"
                + data.regressors().name(j)
                + "` is collinear with "
                + String.join(", ", others)
                + " once the effects are removed. Drop one of them.");
      }
    }
  }

  /** Checks the fit at the user's dates. */
  public static void ofDates(ViewFit fit) {
    Roles roles = fit.roles();
    for (int b = 0; b < roles.breaks(); b++) {
      for (int j = 0; j < roles.breaking(); j++) {
        if (!fit.stage().identifies(roles.jump(b, j))) {
          throw new PanelException(
              String.format(
                  "With a break at %s, some regime has too little data or variation to estimate `%s`."
                      + " Choose other dates, or leave it out of `breaking`.",
                  fit.data().rows().label(fit.dates().date(b)), fit.data().regressors().name(j)));
        }
      }
    }
  }
}
