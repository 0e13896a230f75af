package org.panelbreaks.common;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.inference.Wald;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Note;
import org.panelbreaks.pooled.Uncertainty;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.DriftScan;
import org.panelbreaks.views.JointScan;
import org.panelbreaks.views.Look;
import org.panelbreaks.views.ViewFit;

/**
 * Looks for what a pooled fit cannot see itself: slopes that drift, and unit effects that shift. In
 * a large panel it looks at a sample of the units.
 */
final class SecondLook {
  /** Strict, since every fit takes several of these tests unasked. */
  private static final double LEVEL = 0.005;

  /** Enough that the level does not hang on a single draw. */
  private static final int DRAWS = 399;

  /** Rows times squared columns that any panel may take: a few hundredths of a second. */
  private static final double FREE_WORK = 1e6;

  /** Beyond that, the share of the units that keeps the look small beside the fit. */
  private static final double SHARE_OF_UNITS = 0.002;

  /** With fewer in a sample, sign flips could not reach the level. */
  private static final int FEWEST_UNITS = 12;

  /** The work that so few may take, where units are long: a few tenths of a second. */
  private static final double MOST_WORK = 1e7;

  private final BreakSettings settings;
  private final PlainViews views;
  private final Partition dates;
  private final SignFlips flips;

  private SecondLook(Model model, PlainViews views, Partition dates) {
    this.views = views;
    this.dates = dates;
    settings = model.settings();
    flips = views.fits().flips(DRAWS, settings.seed());
  }

  /**
   * The warnings on one group's fit.
   *
   * @param where how to name the group, as in " in group 2"; empty for the whole panel
   */
  static List<Note> at(
      Model model, Dating dating, Uncertainty fit, int part, String where, Run run) {
    if (model.equations().breaking() == 0 || model.settings().fixedBreaks() == 0) {
      return List.of();
    }
    boolean dynamic =
        model.equations().schema().modelFields().stream()
            .anyMatch(field -> field.term().isLaggedOutcome());
    // `find_breaks` has no groups, and keeps a dynamic model in differences.
    boolean mayShift = model.settings().effects().differenced() && where.isEmpty() && !dynamic;
    double few = fit.fewClusters(part);
    Partition dates = dating.dates();
    Optional<Note> note = Optional.empty();
    // Effects cannot shift around a regime of one period, and a large panel cuts a turn into those.
    if (mayShift && dates.breaks() > 1 && dates.shortest() == 1) {
      note =
          of(model, dating.sums(), Partition.of(dates.periods()), run)
              .flatMap(look -> look.oneTurn(few));
    }
    Optional<SecondLook> look =
        note.isPresent() ? Optional.empty() : of(model, dating.sums(), dates, run);
    if (look.isEmpty()) {
      return note.stream().toList();
    }
    SecondLook own = look.get();
    List<Supplier<Optional<Note>>> checks = new ArrayList<>();
    if (mayShift) {
      checks.addAll(List.of(() -> own.disagreement(few), own::missedBreak));
    }
    checks.add(() -> own.drift(where).filter(found -> !PooledDoubts.drifts(dating)));
    // A sample is one block, so the threads take a check each. The first finding is reported.
    Run threads = own.views.fits().source().isInMemory() ? run : run.serial();
    return threads.map(checks.size(), k -> checks.get(k).get()).stream()
        .flatMap(Optional::stream)
        .limit(1)
        .toList();
  }

  /** Empty where it would cost too much, or the sample cannot be fitted or flipped. */
  private static Optional<SecondLook> of(Model model, CrossProducts sums, Partition held, Run run) {
    int units = affordableUnits(model, sums, held.breaks());
    if (units < SignFlips.FEWEST_CLUSTERS) {
      return Optional.empty();
    }
    PlainViews views = PlainViews.of(model, PlainViews.some(sums.sample(), units, model, run), run);
    Partition dates = views.dates(held);
    if (dates == null || !views.canFlip()) {
      return Optional.empty();
    }
    ViewFit plain = views.fits().at(PlainViews.REQUEST.view(), dates);
    return plain.isIdentified() && !plain.isExact()
        ? Optional.of(new SecondLook(model, views, dates))
        : Optional.empty();
  }

  private static int affordableUnits(Model model, CrossProducts sums, int breaks) {
    Equations equations = model.equations();
    int all = sums.sample().size();
    int perBreak = equations.breaking() + equations.schema().instruments().size();
    double columns = equations.regressors().size() + 1 + perBreak * (breaks + 1.0);
    double perUnit = columns * columns * sums.count(0, equations.periods()) / all;
    double units = Math.max(FREE_WORK / perUnit, SHARE_OF_UNITS * all);
    if (units < FEWEST_UNITS) {
      units = FEWEST_UNITS * perUnit <= MOST_WORK ? FEWEST_UNITS : 0;
    }
    return (int) Math.min(all, units);
  }

  private boolean wasFreeToAdd() {
    return settings.fixedBreaks() < 0 && dates.breaks() < settings.maxBreaks();
  }

  /**
   * Whether the jumps at these dates differ between fixed and shifting effects.
   *
   * @param few the effective number of clusters where it is small, or NaN
   */
  private boolean disagree(Partition at, double few) {
    Wald same = views.fits().agreement(PlainViews.REQUEST.view(), at);
    double df = Double.isNaN(few) ? same.df() : Math.min(same.df(), Math.max(few, same.rank()));
    return same.rank() > 0 && new Wald(same.statistic(), same.rank(), df).pValue() <= LEVEL;
  }

  /** The further date that shifting effects reveal, or -1. */
  private int shiftingBreak(Partition held) {
    Look look = new Look(PlainViews.REQUEST.view().withShifting(true), false, 0);
    JointScan scan =
        JointScan.of(
            List.of(look), view -> views.fits().at(view, held), settings.minLength(), flips);
    return scan.pValue() <= LEVEL ? scan.best().falls().best() : -1;
  }

  private Optional<Note> oneTurn(double few) {
    int date = shiftingBreak(dates);
    if (date < 0 || shiftingBreak(dates.with(date)) >= 0 || !disagree(dates.with(date), few)) {
      return Optional.empty();
    }
    return Optional.of(
        Note.doubt(
            "When each unit's effect may shift too, one break near "
                + views.fits().data().rows().label(date)
                + " stands in for these. First differences find several where a slope turns while the outcome stays continuous. Use `find_breaks`, which allows for that."));
  }

  private Optional<Note> disagreement(double few) {
    if (dates.breaks() == 0 || !disagree(dates, few)) {
      return Optional.empty();
    }
    return Optional.of(
        Note.doubt(
            "The jumps come out differently when each unit's effect may shift at the breaks, so"
                + " those reported here are likely wrong. That happens where a slope turns while"
                + " the outcome stays continuous. Use `find_breaks`, which allows for it."));
  }

  private Optional<Note> missedBreak() {
    int date = wasFreeToAdd() ? shiftingBreak(dates) : -1;
    if (date < 0) {
      return Optional.empty();
    }
    return Optional.of(
        Note.doubt(
            "When each unit's effect may shift too, the slopes change near "
                + views.fits().data().rows().label(date)
                + ", which first differences miss. A slope may turn there while the outcome stays"
                + " continuous, or drift. Use `find_breaks`, which allows for shifting effects."));
  }

  private Optional<Note> drift(String where) {
    ViewFit plain = views.fits().at(PlainViews.REQUEST.view(), dates);
    if (!wasFreeToAdd() || DriftScan.pValue(plain, settings.minLength(), flips) > LEVEL) {
      return Optional.empty();
    }
    return Optional.of(
        Note.doubt(
            "The slopes"
                + where
                + (dates.breaks() == 0
                    ? " move, though no single date stands out"
                    : " also move between the breaks, whose dates may then mean little")
                + ". They drift, or change in steps too small to date. See `by_period`."));
  }
}
