package org.panelbreaks.cce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.panelbreaks.data.Field;
import org.panelbreaks.inference.PesaranCd;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Note;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.Partition;

/** The notes that say what a fit left out, and when not to trust it. */
final class CceDoubts {
  /** A round figure: below it, a unit's own error is over a tenth of each average. */
  private static final int FEW_UNITS = 10;

  /** Small faults in the model of the errors raise the test's mean by a few percent. */
  private static final double FAINT_RATIO = 1.05;

  /** A round figure, at which the correction visibly weakens the tests. */
  private static final double NOTABLE_INFLATION = 1.5;

  /** 2SLS intervals covered 92% with two units for each period, and 85% with eight. */
  private static final int UNITS_PER_PERIOD = 3;

  /** Among fewer normal slopes, one holds half of the variance too often by chance. */
  private static final int UNITS_TO_SPOT_OUTLIERS = 20;

  /** A round figure: with fewer periods, a first stage fits a quarter of pure noise. */
  private static final int PERIODS_PER_INSTRUMENT = 4;

  /** A conventional level, strict because each regime is tested. */
  private static final double REJECT_BELOW = 0.01;

  private final CceSample sample;
  private final Plan plan;
  private final Partition regimes;
  private final UnitFits units;
  private final MeanGroup mean;
  private final List<Note> notes = new ArrayList<>();

  CceDoubts(CceSample sample, Plan plan, Partition regimes, UnitFits units, MeanGroup mean) {
    this.sample = sample;
    this.plan = plan;
    this.regimes = regimes;
    this.units = units;
    this.mean = mean;
  }

  static List<Note> unequalVariances(double inflation) {
    if (inflation < NOTABLE_INFLATION) {
      return List.of();
    }
    return List.of(
        Note.info(
            String.format(
                Locale.ROOT,
                "With no break, residuals are larger where the regressors are extreme, which makes"
                    + " the units' slopes %.1f times as variable. The tests allow for that.",
                inflation)));
  }

  /** For a significant break, whose statistic is so many times its mean under no break. */
  static List<Note> faint(String date, double ratio) {
    if (ratio >= FAINT_RATIO) {
      return List.of();
    }
    return List.of(
        doubt(
            "The break at %s is faint: the units' tests exceed chance by only %.1f%%. With this"
                + " many units, serial correlation or unequal variances that the test does not model"
                + " can do that. See whether `changes` is large enough to matter, or give `n_breaks`.",
            date, 100 * (ratio - 1)));
  }

  static Note unconfirmed(String date, double pValue) {
    return doubt(
        "The instrumented mean slopes do not confirm the break at %s (p = %.2g). The units'"
            + " slopes may have moved in opposite directions, or only the regressors'"
            + " correlation with the errors may have changed.",
        date, pValue);
  }

  /** For the regime of so many periods from a date. */
  static List<Note> instruments(InstrumentChecks.RegimeCheck check, String date, int periods) {
    InstrumentChecks.UnitCheck median = check.median();
    if (median == null) {
      return List.of(
          doubt(
              "The regime from %s has too little data to measure the instruments' strength.",
              date));
    }
    List<Note> notes = new ArrayList<>();
    if (median.strength() < Tables.WEAK_F) {
      notes.add(
          doubt(
              "The instruments are weak in the regime from %s: the median unit's first-stage F is"
                  + " %.1f, below 10. The slopes lean towards least squares, and their intervals mislead.",
              date, median.strength()));
    }
    if (median.surplus() > 0 && PERIODS_PER_INSTRUMENT * median.excluded() > periods) {
      notes.add(
          doubt(
              "There are too many instruments for the regime from %s: each unit fits %d excluded"
                  + " ones to %d periods, which pulls its slopes towards least squares. Use fewer.",
              date, median.excluded(), periods));
    }
    if (check.validityP() < REJECT_BELOW) {
      notes.add(
          doubt(
              "The J test rejects the instruments in the regime from %s. Some may be correlated"
                  + " with the errors.",
              date));
    }
    return notes;
  }

  private static Note doubt(String format, Object... values) {
    return Note.doubt(String.format(Locale.ROOT, format, values));
  }

  static String shockRemedy(boolean averaged) {
    return averaged
        ? "The averages miss some, as they do where units differ greatly in size."
        : "Turn `averages` on.";
  }

  /** A scan has its own notes on the dates. */
  List<Note> notes(PesaranCd dependence, boolean scanned) {
    missingSlopes();
    if (!scanned) {
      noBreak();
      datesAtTheirLimits();
    }
    shortRegimeBias();
    thinAverages();
    wildSlopes();
    if (!scanned) {
      dominantUnits();
    }
    if (dependence.isStrong()) {
      notes.add(
          doubt(
              "The units' residuals move together (mean correlation %.2f), so common shocks"
                  + " remain and the tests and intervals overstate the evidence. %s",
              dependence.meanCorrelation(), shockRemedy(sample.averaged())));
    }
    return notes;
  }

  private void noBreak() {
    if (regimes.breaks() == 0 && plan.breaks() == BreakRequest.CHOSEN) {
      notes.add(
          Note.info(
              "No break was found, which is weak evidence against small ones: the test gives up"
                  + " power to stay valid when loadings or variances change. Give `n_breaks` to"
                  + " date one all the same."));
    }
  }

  /** Names the units that lack a slope, once for each regime and set of units. */
  private void missingSlopes() {
    Map<Gap, List<String>> gaps = new LinkedHashMap<>();
    for (int c = 0; c < plan.slopes().coefficients(regimes); c++) {
      int coefficient = c;
      List<Integer> lacking =
          units.all().stream()
              .filter(fit -> Double.isNaN(fit.slopes()[coefficient]))
              .map(UnitFit::unit)
              .toList();
      if (!lacking.isEmpty()) {
        gaps.computeIfAbsent(new Gap(where(c), lacking), gap -> new ArrayList<>()).add(name(c));
      }
    }
    gaps.forEach((gap, names) -> notes.add(missing(gap, String.join(", ", names))));
    long lost = sample.rows().usedRows() - units.rows();
    if (lost > 0) {
      notes.add(
          Note.info(
              "Left out "
                  + Note.count(lost, "row")
                  + " in regimes where their unit has too few for its own regression."));
    }
    for (int c = 0; c < mean.df().length; c++) {
      if (mean.count(c) > 1 && Double.isNaN(mean.df()[c])) {
        notes.add(
            doubt(
                "The units that have a slope of %s%s are all in one cluster, so it has no standard error.",
                name(c), where(c)));
      }
    }
    if (sample.unitCount() == 1) {
      notes.add(
          Note.info(
              "Standard errors come from the spread across units, so one unit has none."
                  + " common_breaks gives them for a single series."));
    }
  }

  private record Gap(String where, List<Integer> units) {}

  private Note missing(Gap gap, String variables) {
    int lacking = gap.units().size();
    int left = sample.unitCount() - lacking;
    String what = " slope of " + variables + gap.where();
    if (left == 0) {
      return Note.doubt(
          "No unit has enough rows or variation for a" + what + ", so the estimate is blank.");
    }
    String text =
        Note.count(lacking, "unit")
            + (lacking == 1 ? " has" : " have")
            + " too few rows or too little variation for a"
            + what
            + ": "
            + sample.names(gap.units().stream().mapToInt(unit -> unit).toArray())
            + (left == 1
                ? ". The estimate is the one other unit's, and has no standard error."
                : ". The mean is over the other " + left + ".");
    return new Note(text, left < lacking);
  }

  private void datesAtTheirLimits() {
    List<String> dates =
        IntStream.range(0, regimes.breaks())
            .filter(j -> plan.isSearched(regimes.date(j)))
            .filter(j -> Math.min(regimes.length(j), regimes.length(j + 1)) == plan.minLength())
            .mapToObj(j -> sample.label(regimes.date(j)))
            .toList();
    if (!dates.isEmpty()) {
      notes.add(
          Note.info(
              "A regime next to "
                  + String.join(" and ", dates)
                  + " has the least length allowed, "
                  + Note.count(plan.minLength(), "period")
                  + ", so a better date may lie beyond the search"
                  + (plan.minLength() > plan.leastLength() ? ". Try a lower `min_length`." : ".")));
    }
  }

  private void shortRegimeBias() {
    if (sample.model().hasInstruments()
        && !plan.debias()
        && sample.unitCount() > UNITS_PER_PERIOD * (long) sample.periodCount()) {
      notes.add(
          Note.doubt(
              "There are far more units ("
                  + sample.unitCount()
                  + ") than periods ("
                  + sample.periodCount()
                  + "). Each unit's instrumented slope has a short-sample bias that averaging does"
                  + " not remove, so the slopes' intervals cover less than they state. Those of the"
                  + " changes suffer less. `debias` removes that bias."));
    }
    for (Field regressor : sample.model().regressors()) {
      if (regressor.term().isLaggedOutcome() && !(plan.debias() && plan.lags().complete())) {
        notes.add(
            Note.doubt(
                "With `"
                    + regressor.name()
                    + "` among the regressors, each unit's slopes have a short-regime bias that"
                    + " averaging does not remove. It is of the order of one over the regime's"
                    + " length, and the shortest has "
                    + Note.count(regimes.shortest(), "period")
                    + "."));
        return;
      }
    }
  }

  private void thinAverages() {
    long thin =
        IntStream.range(0, sample.periodCount())
            .filter(t -> sample.rows().count(t) < FEW_UNITS)
            .count();
    if (sample.averaged() && thin > 0) {
      notes.add(
          Note.doubt(
              "The averages rest on fewer than "
                  + FEW_UNITS
                  + " units in "
                  + thin
                  + " of "
                  + sample.periodCount()
                  + " periods. Each unit's own errors then weigh on them, which can bias the"
                  + " slopes. Compare the fit with `averages` off."));
    }
  }

  /** Warns where one unit makes up most of a mean's variance. */
  private void wildSlopes() {
    int affected = 0;
    String example = null;
    for (int c = 0; c < plan.slopes().coefficients(regimes); c++) {
      if (mean.count(c) >= UNITS_TO_SPOT_OUTLIERS && mean.dominantUnit(c) >= 0 && affected++ == 0) {
        example = sample.names(mean.dominantUnit(c)) + " does for " + name(c) + where(c);
      }
    }
    if (affected > 0) {
      notes.add(
          Note.doubt(
              "One unit's slope makes up most of the variance of "
                  + Note.count(affected, "estimate")
                  + ", as that of "
                  + example
                  + ". Look at the `units` table, or cut the tails with `trim`."));
    }
  }

  /** Says so where a tenth of the units, or fewer, hold most of the sum of squares. */
  private void dominantUnits() {
    double[] ssr = units.all().stream().mapToDouble(UnitFit::ssr).toArray();
    int tenth = ssr.length / 10;
    if (tenth == 0 || regimes.breaks() == 0 || plan.dates() != null) {
      return;
    }
    double[] sorted = Arrays.stream(ssr).sorted().toArray();
    double half = Arrays.stream(sorted).sum() / 2;
    double held = 0;
    for (int count = 1; count <= tenth; count++) {
      double least = sorted[sorted.length - count];
      held += least;
      if (held > half) {
        notes.add(
            Note.info(
                "Over half of the sum of squares, which decides the dates, comes from "
                    + Note.count(count, "unit")
                    + ": "
                    + sample.names(
                        units.all().stream()
                            .filter(fit -> fit.ssr() >= least)
                            .mapToInt(UnitFit::unit)
                            .toArray())
                    + ". If units differ in size, put the variables per head or in logs."));
        return;
      }
    }
  }

  private String name(int coefficient) {
    int regressor = plan.slopes().regressor(regimes, coefficient);
    return "`" + sample.model().regressors().get(regressor).name() + "`";
  }

  private String where(int coefficient) {
    int regime = plan.slopes().regime(regimes, coefficient);
    return regime < 0 || regimes.breaks() == 0
        ? ""
        : " in the regime from " + sample.label(regimes.start(regime));
  }
}
