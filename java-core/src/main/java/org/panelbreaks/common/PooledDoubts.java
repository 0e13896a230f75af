package org.panelbreaks.common;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.TileValues;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.EffectiveClusters;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.PesaranCd;
import org.panelbreaks.inference.SharedMovement;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Note;
import org.panelbreaks.pooled.Uncertainty;
import org.panelbreaks.search.Partition;

/** The notes that say when not to trust a fit. */
public final class PooledDoubts {

  /** A convention: in a short panel, fewer breaks can be half the periods without any drift. */
  private static final int FEWEST_DRIFTING_BREAKS = 4;

  /** A convention: a mean squared correlation that stands for correlations of about 0.4. */
  private static final double STRONG_MOVEMENT = 0.15;

  /** Residuals with this share of the squares leave the sums only about five good digits. */
  private static final double ALMOST_EXACT = 1e-11;

  /** No data give an estimate ten digits: a smaller standard error is the rounding of zero. */
  private static final double LEAST_RELATIVE_ERROR = 1e-10;

  /** A term that is one first difference, of a column or of calls nested up to two deep. */
  private static final Pattern DIFFERENCE =
      Pattern.compile("^d\\(((?:[^(),]|\\((?:[^()]|\\([^()]*\\))*\\))+)(?:, ?1)?\\)$");

  private PooledDoubts() {}

  /**
   * Notes on one group's dates and tests.
   *
   * @param where how to name the group, as in " in group 2"; empty for the whole panel
   */
  static List<Note> ofGroup(
      Model model, Dating dating, Uncertainty uncertainty, int part, String where) {
    List<Note> notes = new ArrayList<>();
    String opening = where.isEmpty() ? "" : "Dating" + where + ": ";
    dating.notes().forEach(note -> notes.add(new Note(opening + note.text(), note.warning())));
    BreakSettings settings = model.settings();
    Partition dates = dating.dates();
    notes.addAll(ofCovariance(settings, dating.sums(), dates, where));
    double few = uncertainty.fewClusters(part);
    if (!Double.isNaN(few)) {
      notes.add(
          EffectiveClusters.note(
              few, dating.sums().sample().clusters(), where, settings.vcov() != Vcov.CLUSTER));
    }
    notes.addAll(ofExactRegimes(uncertainty, part, where));
    if (settings.fixedBreaks() < 0 && model.equations().breaking() > 0) {
      if (breaksMostly(dates)) {
        notes.add(
            Note.doubt(
                "Most periods came out as breaks"
                    + where
                    + " ("
                    + dates.breaks()
                    + " of "
                    + (dates.periods() - 1)
                    + "), so the slopes drift more than they break. See"
                    + " `by_period`, or set `n_breaks` or `min_length` for a few main regimes."));
      } else if (drifts(dating)) {
        notes.add(
            Note.doubt(
                "Slopes that change smoothly fit better than the breaks"
                    + where
                    + ". They probably drift, and the dates then mean little. See `by_period`."));
      }
      notes.addAll(ofBlockedDates(dating, where));
      if (fitsAlmostExactly(dating, uncertainty, part)) {
        notes.add(
            Note.doubt(
                "The model fits almost exactly"
                    + where
                    + ", so standard errors and small breaks are"
                    + " lost in rounding. Check whether a regressor restates the outcome."));
      }
    }
    return notes;
  }

  /** Names the regimes that have no residuals to estimate a variance from, where others have. */
  private static List<Note> ofExactRegimes(Uncertainty uncertainty, int part, String where) {
    List<Uncertainty.Coefficient> all = uncertainty.coefficients();
    Set<Integer> exact = new TreeSet<>();
    for (int c = 0; c < all.size(); c++) {
      Uncertainty.Coefficient own = all.get(c);
      double error = Math.sqrt(uncertainty.covariance()[c * (all.size() + 1)]);
      if (own.part() == part
          && own.regime() >= 0
          && error < LEAST_RELATIVE_ERROR * Math.abs(uncertainty.value(own))) {
        exact.add(own.regime() + 1);
      }
    }
    if (exact.isEmpty() || exact.size() == uncertainty.refit().dates(part).regimes()) {
      return List.of();
    }
    return List.of(
        Note.doubt(
            "The standard errors of "
                + (exact.size() == 1 ? "regime " : "regimes ")
                + exact.stream().map(String::valueOf).collect(Collectors.joining(", "))
                + where
                + " are only rounding, and their tests mean nothing: the fit there is exact, as with"
                + " no more rows than coefficients. Set `min_length`, or use fewer breaks."));
  }

  /** Whether the dates found are themselves a sign of drift. */
  static boolean drifts(Dating dating) {
    return breaksMostly(dating.dates()) || SmoothSlopes.beat(dating.sums(), dating.dates());
  }

  private static boolean breaksMostly(Partition dates) {
    return dates.breaks() >= FEWEST_DRIFTING_BREAKS && 2 * dates.breaks() >= dates.periods();
  }

  /** Says so where a model in first differences is fitted to an outcome that is one already. */
  static List<Note> ofDifferencingTwice(Schema schema, Effects effects) {
    String level = schema.outcome().term().differenceOf();
    if (level == null || !effects.differenced()) {
      return List.of();
    }
    String twice =
        "`"
            + schema.outcome().name()
            + "` is a difference already, and is differenced again to remove unit effects, which here are trends in `"
            + level
            + "`.";
    List<String> terms =
        schema.regressors().stream().map(x -> x.term().source()).distinct().toList();
    if (terms.stream().noneMatch(term -> DIFFERENCE.matcher(term).matches())) {
      return List.of(Note.info(twice));
    }
    String inLevels =
        terms.stream()
            .map(term -> DIFFERENCE.matcher(term).replaceAll("$1"))
            .collect(Collectors.joining(" + "));
    boolean all = terms.stream().allMatch(term -> DIFFERENCE.matcher(term).matches());
    String plainly = "use effects = \"" + (effects.centred() ? "time" : "none") + "\".";
    return List.of(
        all
            ? Note.doubt(
                twice
                    + " For first differences, write `"
                    + level
                    + " ~ "
                    + inLevels
                    + (schema.hasInstruments() ? " | ..." : "")
                    + "`. To fit the formula as written, "
                    + plainly)
            : Note.info(twice + " To fit the formula as written, " + plainly));
  }

  /** Notes on whether the covariance suits the data. */
  public static List<Note> ofCovariance(
      BreakSettings settings, CrossProducts sums, Partition dates, String where) {
    List<Note> notes = new ArrayList<>();
    Vcov vcov = settings.vcov();
    int clusters = sums.sample().clusters();
    boolean differenced = settings.effects().differenced();
    if (vcov == Vcov.HETERO && differenced) {
      notes.add(
          Note.doubt(
              "First differences are serially correlated, which vcov = \"hetero\" ignores, so its"
                  + " standard errors are too small. Use the default."));
    }
    if (vcov == Vcov.DRISCOLL_KRAAY && dates.shortest() < Uncertainty.LONG_REGIME) {
      notes.add(
          Note.doubt(
              "Driscoll-Kraay errors need regimes of 20 periods or more, and one"
                  + where
                  + " has "
                  + dates.shortest()
                  + ". They are likely too small; use the default."));
    } else if (vcov == Vcov.DRISCOLL_KRAAY && differenced && dates.breaks() > 0) {
      notes.add(
          Note.doubt(
              "In first differences, one period carries much of what is known of each jump, and"
                  + " Driscoll-Kraay errors miss its noise. Check the breaks with the default."));
    }
    if (clusters >= Uncertainty.FEW_CLUSTERS) {
      return notes;
    }
    String few = "With only " + Note.count(clusters, "cluster") + where;
    if (vcov == null && dates.periods() >= Uncertainty.LONG_REGIME) {
      notes.add(
          new Note(
              few
                  + ", regimes of 20 periods or more have Driscoll-Kraay errors and tests. A break"
                  + " that leaves a shorter regime is hard or impossible to confirm; set `n_breaks`"
                  + " to date one.",
              dates.periods() < 2 * Uncertainty.LONG_REGIME));
    } else if (vcov == null || vcov == Vcov.JACKKNIFE) {
      notes.add(
          Note.doubt(
              few
                  + ", the break tests have little or no power, so finding no break is weak"
                  + " evidence. Set `n_breaks` to date one."));
    } else if (vcov == Vcov.CLUSTER) {
      notes.add(Note.doubt(few + ", clustered errors are too small. Use vcov = \"jackknife\"."));
    }
    return notes;
  }

  /** Adds Pesaran's test on the residuals in levels, and a note if common shocks are strong. */
  public static void addShocks(
      Fit.Builder fit,
      UnitSource source,
      TileValues residuals,
      Effects effects,
      int group,
      Run run) {
    addShocks(fit, source, residuals, effects, group, null, run);
  }

  /** The same with another remedy than the pooled estimators' own, unless it is null. */
  static void addShocks(
      Fit.Builder fit,
      UnitSource source,
      TileValues residuals,
      Effects effects,
      int group,
      String ownRemedy,
      Run run) {
    PesaranCd test = PesaranCd.of(source, residuals, effects.centred(), run);
    if (!Double.isNaN(test.statistic())) {
      fit.add(test.row(group));
    }
    String evidence;
    if (test.isStrong()) {
      evidence =
          String.format(
              Locale.ROOT,
              "a mean correlation of %.2f (Pesaran's CD = %.1f)",
              test.meanCorrelation(),
              test.statistic());
    } else {
      double squared = SharedMovement.of(source, residuals, run);
      if (!(squared > STRONG_MOVEMENT)) {
        return;
      }
      evidence =
          String.format(
              Locale.ROOT,
              "correlations of about %.2f, with both signs, which Pesaran's CD misses",
              Math.sqrt(squared));
    }
    String remedy =
        effects.centred()
            ? "Use `cce_breaks`, which lets each unit react in its own way."
            : "Add period effects with effects = \""
                + (effects.differenced() ? "twoway" : "time")
                + "\", or use `cce_breaks`.";
    fit.note(
        Note.doubt(
            "Common shocks are strong: the units' residuals have "
                + evidence
                + ". They can read as breaks, and make standard errors too small. "
                + (ownRemedy == null ? remedy : ownRemedy)));
  }

  /** Dates that a regressor without variation rules out, beyond those too near the ends. */
  private static List<Note> ofBlockedDates(Dating dating, String where) {
    CrossProducts sums = dating.sums();
    int periods = sums.periods();
    int shortest = dating.search().minLength();
    if (2L * shortest > periods) {
      return List.of(
          Note.doubt(
              "No break was sought: two regimes of `min_length` = "
                  + shortest
                  + " do not fit in "
                  + periods
                  + " periods. Lower `min_length`."));
    }
    double[] losses = dating.search().loss().additions(dating.search().none(), shortest);
    long enough = 2L * sums.equations().regressors().size();
    int[] blocked =
        IntStream.rangeClosed(shortest, periods - shortest)
            .filter(t -> Double.isNaN(losses[t]))
            .filter(t -> sums.degreesOfFreedom(0, t) >= enough)
            .filter(t -> sums.degreesOfFreedom(t, periods) >= enough)
            .toArray();
    return blocked.length == 0
        ? List.of()
        : List.of(blocked(where, blocked, sums.equations().rows()));
  }

  static Note blocked(String where, int[] blocked, UsableRows rows) {
    return Note.doubt(
        "A break"
            + where
            + " cannot be placed at "
            + Note.count(blocked.length, "date")
            + " (first "
            + rows.label(blocked[0])
            + ", last "
            + rows.label(blocked[blocked.length - 1])
            + "), because a regressor does not"
            + " vary on one side of them. Leave it out of `breaking` to search there too.");
  }

  private static boolean fitsAlmostExactly(Dating dating, Uncertainty uncertainty, int part) {
    double residual = 0;
    double total = 0;
    double[] outcome = new double[dating.sums().equations().outcome() + 1];
    outcome[outcome.length - 1] = 1;
    for (int regime = 0; regime < dating.dates().regimes(); regime++) {
      for (int t = dating.dates().start(regime) + 1; t < dating.dates().end(regime); t++) {
        residual += uncertainty.refit().squaredResiduals(part, t);
        total += dating.sums().squaredResiduals(t, outcome);
      }
    }
    return residual < ALMOST_EXACT * total;
  }
}
