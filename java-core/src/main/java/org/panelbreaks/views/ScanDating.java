package org.panelbreaks.views;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.panelbreaks.data.Tile;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.search.BestDates;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.DateSearch;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.Scored;

/** From a scan through some views to one view and its dates. */
public final class ScanDating {
  /** The method's own figure: a break that the others need stays unless it fails at this level. */
  private static final double KEEPING_LEVEL = 0.05;

  /** The customary level, at which two views' jumps are said to differ. */
  public static final double DIFFERING_LEVEL = 0.05;

  /** Each break costs a scan for every other, and beyond this many the slopes drift. */
  public static final int MOST_BREAKS = 20;

  /** Rows times scans that trying every set of dates may take: about a second's worth. */
  private static final double MOST_ROWS_SCANNED = 2e6;

  private final ViewFits fits;
  private final List<View> views;
  private final BreakRequest request;
  private final double alpha;
  private final SignFlips flips;
  private final int minLength;
  private final Map<Partition, ViewDateLoss> losses = new LinkedHashMap<>();
  private final List<Note> notes = new ArrayList<>();
  private final Partition kept;
  private final JointScan first;
  private JointScan.Seen taken;
  private View view;

  /**
   * Where the search ended.
   *
   * @param first the scan with no break held but the kept ones
   * @param taken the look that describes the first change; null where none was sought or found
   * @param loss the view as estimated at the dates
   * @param tried the dates considered in this view
   */
  public record Found(
      View view,
      JointScan first,
      JointScan.Seen taken,
      ViewDateLoss loss,
      List<Partition> tried,
      List<Note> notes) {
    public ViewFit fit() {
      return loss.estimate();
    }

    /** The share of a break's fall that it could lose and still pass, beside so many kept ones. */
    public double margin(int index, double alpha, int kept) {
      if (dates().breaks() == kept + 1) {
        double needed = taken.rootAt(first.threshold(alpha));
        return 1 - Math.pow(needed / taken.rootAt(first.best().evidence()), 2);
      }
      DateScan.Falls falls = loss.flipped(dates().without(index));
      return 1 - SignFlips.critical(alpha, falls.drawn()) / falls.byDate()[dates().date(index)];
    }

    public Partition dates() {
      return fit().dates();
    }
  }

  /** Scans the views. The first is the one that is reported where nothing breaks. */
  public ScanDating(
      ViewFits fits, List<View> views, BreakRequest request, double alpha, SignFlips flips) {
    this.fits = fits;
    this.views = views;
    this.request = request;
    this.alpha = alpha;
    this.flips = flips;
    minLength = request.minLength(1);
    view = views.get(0);
    int most = request.fixedBreaks() >= 0 ? request.fixedBreaks() : request.maxBreaks();
    kept = checked(fits.data().kept(request));
    first = scan(views, kept, most != kept.breaks() + 1);
  }

  private JointScan scan(List<View> through, Partition held, boolean windows) {
    List<Look> looks =
        Look.through(through).stream().filter(look -> windows || !look.window()).toList();
    fits.run()
        .begin(
            held.breaks() == 0 ? "Scanning for a break" : "Scanning for more breaks", looks.size());
    return JointScan.of(looks, each -> fits.at(each, held), minLength, flips);
  }

  public Found find() {
    Partition dates = kept;
    if (request.dates() != null) {
      dates = checked(fits.data().given(request));
    } else if (request.breaks() > kept.breaks()) {
      dates = counted(request.breaks());
    } else if (request.breaks() < 0
        && request.maxBreaks() > kept.breaks()
        && flips.bundles().suffice()
        && first.pValue() <= alpha) {
      choose();
      dates = addWhileSignificant();
    }
    return new Found(view, first, taken, lossAt(dates), List.copyOf(losses.keySet()), notes);
  }

  private ViewDateLoss lossAt(Partition dates) {
    return losses.computeIfAbsent(
        dates, key -> new ViewDateLoss(fits.at(view, dates), view.shifting(), minLength, flips));
  }

  /** The user's dates, once it is known that the view can be fitted at them. */
  private Partition checked(Partition dates) {
    if (dates.breaks() == 0) {
      return dates;
    }
    ViewData data = fits.data();
    int[] used = data.usedPeriods();
    int shortest = DateScan.shortestRegime(view.shifting(), 1);
    BreakRequest.requireLength(
        dates, shortest, "shifting effects need " + shortest, data.schema().periods(), used);
    ViewChecks.ofDates(fits.at(view, dates));
    return dates;
  }

  /**
   * Takes the look that stands out most, unless the unit effects prove to have shifted. The date of
   * that test is where the shifting view's jump is largest, so it too allows for the search.
   */
  private void choose() {
    taken = first.shape(first.best().look().view());
    JointScan.Seen shifting = first.best(look -> look.view().shifting());
    if (!taken.look().view().shifting() && shifting != null && shifting.pValue() <= alpha) {
      Partition dates = shifting.falls().addedTo(kept);
      taken =
          fits.agreement(shifting.look().view(), dates).pValue(kept.periods() - 1) < DIFFERING_LEVEL
              ? shifting
              : taken;
    }
    view = taken.look().view();
  }

  private int mostBreaks() {
    return request.maxBreaks() == BreakRequest.NO_CAP ? MOST_BREAKS : request.maxBreaks();
  }

  private JointScan scanForMore(Partition held) {
    return scan(List.of(view), held, held.breaks() + 1 < mostBreaks());
  }

  private Partition addWhileSignificant() {
    int most = mostBreaks();
    Set<Partition> reached = new HashSet<>();
    Partition dates = add(first, kept);
    while (reached.add(dates)) {
      if (dates.breaks() >= most && request.maxBreaks() != BreakRequest.NO_CAP) {
        break;
      }
      JointScan more = scanForMore(dates);
      if (!(more.pValue() <= alpha)) {
        break;
      }
      if (dates.breaks() >= most) {
        notes.add(
            Note.doubt(
                "The search stopped at "
                    + most
                    + " breaks, and more would pass the test. The slopes"
                    + " probably drift. See `by_period`, or set `min_length` or `max_breaks`."));
        break;
      }
      dates = add(more, dates);
    }
    return dates;
  }

  /**
   * Adds the dates of the view's best look. Where that is a window within a large step, its other
   * end stays only if the scan beside the step finds more: its own test would be a second chance.
   */
  private Partition add(JointScan scan, Partition held) {
    JointScan.Seen best = scan.best(view);
    JointScan.Seen shape = scan.shape(view);
    Partition dates = tidy(best.falls().addedTo(held));
    if (shape == best || dates.breaks() < held.breaks() + 2) {
      return dates;
    }
    Partition step = tidy(shape.falls().addedTo(held));
    return scanForMore(step).pValue() <= alpha ? dates : step;
  }

  /**
   * Tidies until the dates stand under the view as estimated at themselves. Weights from wrong
   * dates depend on the errors in the misplaced periods, which a wide panel reads as a break.
   */
  private Partition tidy(Partition start) {
    Set<Partition> reached = new HashSet<>();
    Partition dates = start;
    while (reached.add(dates)) {
      dates = tidyOnce(dates);
    }
    return dates;
  }

  /** Moves every date to its best place given the others, and drops those that then fail. */
  private Partition tidyOnce(Partition start) {
    ViewDateLoss loss = lossAt(start);
    Partition dates = loss.search().keeping(kept).settle(start);
    while (dates.breaks() > kept.breaks() + 1) {
      int weakest = weakest(loss, dates);
      double p = loss.pValue(dates, weakest);
      if (p <= alpha) {
        break;
      }
      Partition fewer = loss.search().keeping(kept).settle(dates.without(weakest));
      // A window's two ends may pass only together. One end does not ride on the other's evidence.
      if (p <= KEEPING_LEVEL && !(loss.pValue(fewer, weakest(loss, fewer)) <= alpha)) {
        break;
      }
      dates = fewer;
    }
    return dates;
  }

  /** The break with the largest p-value, of those that are not kept. */
  private int weakest(ViewDateLoss loss, Partition dates) {
    int weakest = -1;
    for (int b = 0; b < dates.breaks(); b++) {
      if (!kept.breaksAt(dates.date(b))
          && (weakest < 0 || loss.pValue(dates, b) > loss.pValue(dates, weakest))) {
        weakest = b;
      }
    }
    return weakest;
  }

  /** The best dates of this number, in the view that stands out most. */
  private Partition counted(int breaks) {
    int periods = fits.data().periods();
    if (first.best() != null) {
      choose();
    }
    BreakRequest.requireRoom(breaks, periods, DateScan.shortestRegime(view.shifting(), minLength));
    DateSearch search =
        new ViewDateLoss(fits.at(view, kept), view.shifting(), minLength, null)
            .search()
            .keeping(kept);
    int sought = breaks - kept.breaks();
    double scans = Math.pow(periods, sought - 1);
    boolean exact =
        sought == 1
            || (!view.shifting()
                && !fits.data().hasInstruments()
                && scans * (fits.data().rows().usedRows() + Tile.WIDTH) <= MOST_ROWS_SCANNED);
    Scored best = exact ? BestDates.tryAll(search, breaks) : oneByOne(search, breaks);
    if (best == null) {
      throw new PanelException(
          String.format(
              "Too few periods for `n_breaks` = %s: found no way to cut %s periods into regimes that"
                  + " identify every coefficient. Ask for fewer breaks, or let fewer regressors break.",
              breaks, periods));
    }
    if (!exact) {
      notes.add(
          Note.info(
              "The "
                  + breaks
                  + " dates are the best that adding and moving single breaks could reach."));
    }
    return lossAt(best.partition()).search().keeping(kept).settle(best.partition());
  }

  private Scored oneByOne(DateSearch search, int breaks) {
    Partition dates = taken == null ? kept : taken.falls().addedTo(kept);
    while (dates.breaks() < breaks) {
      Scored more = search.bestAddition(dates);
      if (more == null && kept.breaks() > 0) {
        return null;
      }
      dates =
          more == null
              ? Partition.evenly(dates.periods(), breaks)
              : search.settle(more.partition());
    }
    return search.allows(dates) ? search.relocate(search.score(dates)) : null;
  }
}
