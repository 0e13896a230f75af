package org.panelbreaks.paper;

import static org.panelbreaks.inference.Tables.NONE;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.panelbreaks.inference.Tables.Break;
import org.panelbreaks.inference.Tables.Test;
import org.panelbreaks.panel.Options;
import org.panelbreaks.paper.FitColumns.Reach;
import org.panelbreaks.summary.Reading;
import org.panelbreaks.summary.Words;

/** What stands beneath one fit's coefficients: its dates, sample, model and tests. */
final class FitFacts {
  private static final Map<String, String> ERRORS =
      Map.of(
          "jackknife", "Jackknife",
          "cluster", "Clustered",
          "hetero", "Robust",
          "driscoll-kraay", "Driscoll-Kraay",
          "classical", "Classical",
          "hac", "HAC",
          "bootstrap", "Bootstrap");

  private final FitColumns columns;
  private final PlainFit fit;
  private final Options settings;
  private final List<Fact> facts = new ArrayList<>();

  /** The blocks beneath the coefficients, in order. */
  enum Topic {
    DATES,
    SAMPLE,
    MODEL,
    TESTS
  }

  /** Some text in the row with this label. */
  record Fact(Topic topic, String label, Reach reach, String text) {}

  private FitFacts(FitColumns columns) {
    this.columns = columns;
    fit = columns.fit();
    settings = fit.settings();
  }

  static List<Fact> of(FitColumns columns) {
    FitFacts all = new FitFacts(columns);
    all.addDates();
    all.addSample();
    all.addModel();
    all.addTests();
    return all.facts;
  }

  private void addDates() {
    String label = is("effect_breaks") ? "Break in unit effects" : "Break date";
    for (Break row : fit.breaks()) {
      Reach reach = columns.at(row.group(), row.date());
      add(Topic.DATES, label, reach, fit.periods().get(row.date()));
      if (row.dateLow() != NONE && row.dateHigh() != NONE) {
        String set = Words.percent(settings.confLevel()) + " date set";
        add(Topic.DATES, set, reach, fit.shortSpan(row.dateLow(), row.dateHigh()));
      }
      add(Topic.DATES, "p-value of the break", reach, Words.pValue(row.pValue()));
    }
    if (fit.breaks().isEmpty() && !is("effect_breaks")) {
      add(Topic.DATES, label, columns.all(), "None");
    }
  }

  private void addSample() {
    count("Observations", "rows");
    count("Units", "units");
    for (PlainFit.GroupSize size : fit.hasGroups() ? fit.sizes() : List.<PlainFit.GroupSize>of()) {
      Reach reach = columns.of(size.group(), size.regime());
      add(Topic.SAMPLE, "Units in the group", reach, Words.whole(size.units()));
    }
    count("Periods", "periods");
    count("Instruments", "instruments");
  }

  private void count(String label, String name) {
    long count = fit.counts().getOrDefault(name, 0L);
    add(Topic.SAMPLE, label, columns.all(), count == 0 ? "" : Words.whole(count));
  }

  private void addModel() {
    Object effects = settings.raw("effects");
    boolean ofUnits = effects == null || "unit".equals(effects) || "twoway".equals(effects);
    boolean ofPeriods = is("effect_breaks") || "time".equals(effects) || "twoway".equals(effects);
    boolean byRegime =
        is("regrouped_breaks")
            || "by_regime".equals(settings.raw("slopes"))
            || settings.flag("shifting", false);
    String shifts = byRegime && !fit.breaks().isEmpty() ? "By regime" : "Yes";
    model("Unit effects", is("effect_breaks") ? "May shift" : ofUnits ? shifts : "No");
    model("Period effects", ofPeriods ? fit.hasGroups() ? "By group" : "Yes" : "No");
    model("Cross-section averages", settings.flag("averages", false) ? "Yes" : "");
    model("Unit trends", settings.flag("trend", false) ? "Yes" : "");
    model("Known factors", listed("known_factors"));
    model("Transform", listed("transform"));
    model("Standard errors", errors());
    model("Clustered by", listed("cluster"));
  }

  private String listed(String setting) {
    return settings.has(setting) ? String.join(", ", settings.names(setting)) : "";
  }

  private String errors() {
    if (!(settings.raw("vcov") instanceof String vcov)) {
      return is("cce_breaks") ? "Mean group" : "Clustered";
    }
    // Only a note records that a narrow panel's long regimes, and no others, left the default.
    boolean mixed = fit.notes().stream().anyMatch(note -> note.contains("have Driscoll-Kraay"));
    return mixed ? "Jackknife or Driscoll-Kraay" : ERRORS.getOrDefault(vcov, vcov);
  }

  private void model(String label, String text) {
    add(Topic.MODEL, label, columns.all(), text);
  }

  private void addTests() {
    for (Test row : fit.tests()) {
      String label = Reading.of(row.test(), is("effect_breaks")).label();
      Reach reach = columns.of(row.group(), row.regime());
      // With groups, no run of columns holds one regime of them all.
      if (row.regime() != NONE && row.group() == NONE && fit.hasGroups()) {
        label += ", regime " + row.regime();
      }
      String pValue = Double.isNaN(row.pValue()) ? "" : " [" + Words.pValue(row.pValue()) + "]";
      add(Topic.TESTS, label, reach, Words.statistic(row.statistic()) + pValue);
    }
  }

  private boolean is(String estimator) {
    return estimator.equals(fit.estimator());
  }

  private void add(Topic topic, String label, Reach reach, String text) {
    if (!text.isEmpty()) {
      facts.add(new Fact(topic, label, reach, text));
    }
  }
}
