package org.panelbreaks.views;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.DateSet;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Wald;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.Partition;

/** Fills the breaks of a view's fit, with their date sets, profiles and candidates. */
public final class ViewBreakRows {
  private final ScanDating.Found found;
  private final ViewEstimates estimates;
  private final UsableRows rows;
  private final int group;

  public ViewBreakRows(ScanDating.Found found, ViewEstimates estimates, int group) {
    this.found = found;
    this.estimates = estimates;
    this.group = group;
    rows = found.fit().data().rows();
  }

  /** Dates that were given get the plain p-value and no set. */
  public void addTo(Fit.Builder fit, BreakRequest request, double level, Detail detail) {
    Partition dates = found.dates();
    for (int b = 0; b < dates.breaks(); b++) {
      boolean given = request.isKnown(rows.panelPeriod(dates.date(b)));
      Wald test = estimates.test(b);
      double[] falls =
          detail == Detail.FULL ? addProfile(fit, found.fit(), found.loss(), b, group) : null;
      boolean within = found.view().transform() == Transform.WITHIN;
      DateSet set =
          given || falls == null ? null : setOf(found.loss(), dates, b, falls, within, test, level);
      double p =
          given
              ? test.pValue()
              : dates.breaks() == request.keep().length + 1
                  ? found.first().pValue()
                  : found.loss().pValue(dates, b);
      fit.add(row(group, dates.date(b), test.statistic(), p, set, rows));
    }
    if (detail == Detail.FULL) {
      addCandidates(fit);
    }
  }

  /**
   * Within units, lasting errors pass for shifts in the effects, so there the set also holds every
   * date that the slopes alone allow.
   */
  public static DateSet setOf(
      ViewDateLoss loss,
      Partition dates,
      int index,
      double[] gains,
      boolean within,
      Wald test,
      double level) {
    int date = dates.date(index);
    double[] slopes = loss.slopeFalls(dates.without(index)).clone();
    Arrays.setAll(slopes, t -> Double.isNaN(gains[t]) ? Double.NaN : slopes[t]);
    DateSet set = dateSet(gains, date, slopes[date], test, level);
    if (!within) {
      return set;
    }
    DateSet bySlopes = dateSet(slopes, date, test, level);
    return new DateSet(Math.min(set.low(), bySlopes.low()), Math.max(set.high(), bySlopes.high()));
  }

  /** A break at one of the model's periods. The set may be null. */
  public static Tables.Break row(
      int group, int date, double statistic, double p, DateSet set, UsableRows rows) {
    return new Tables.Break(
        group,
        rows.panelPeriod(date),
        statistic,
        p,
        set == null ? Tables.NONE : rows.panelPeriod(set.low()),
        set == null ? Tables.NONE : rows.panelPeriod(set.high()));
  }

  /** Adds the loss with one break moved between its neighbours, and returns the falls there. */
  public static double[] addProfile(
      Fit.Builder into, ViewFit fit, ViewDateLoss loss, int index, int group) {
    Partition held = fit.dates().without(index);
    double[] falls = loss.falls(held).clone();
    for (int t = 0; t < falls.length; t++) {
      falls[t] = t > held.start(index) && t < held.end(index) ? falls[t] : Double.NaN;
      if (!Double.isNaN(falls[t])) {
        double moved = fit.loss() + falls[fit.dates().date(index)] - falls[t];
        into.add(
            new Tables.ProfilePoint(group, index + 1, fit.data().rows().panelPeriod(t), moved));
      }
    }
    return falls;
  }

  /** The dates whose falls are not clearly below the largest, on the scale of the break's test. */
  private static DateSet dateSet(double[] falls, int date, Wald test, double level) {
    return dateSet(falls, date, falls[date], test, level);
  }

  private static DateSet dateSet(double[] falls, int date, double tested, Wald test, double level) {
    double most = Arrays.stream(falls).filter(Double::isFinite).max().orElse(0);
    double scale = DateSet.scale(tested, test, level);
    // A break that cannot be tested rules no date out.
    double[] ratios =
        Arrays.stream(falls).map(fall -> (most - fall) * (scale > 0 ? 1 / scale : 0)).toArray();
    return DateSet.ofRatios(ratios, date, level);
  }

  private void addCandidates(Fit.Builder fit) {
    Set<Partition> listed = new LinkedHashSet<>(List.of(found.fit().data().none()));
    listed.addAll(found.tried());
    for (Partition dates : listed) {
      double loss = found.loss().of(dates);
      fit.add(
          new Tables.Candidate(
              group,
              dates.breaks(),
              Indices.map(dates.dates(), rows::panelPeriod),
              Double.NaN,
              loss,
              loss,
              dates.equals(found.dates())));
    }
  }
}
