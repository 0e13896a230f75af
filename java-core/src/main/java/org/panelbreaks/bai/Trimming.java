package org.panelbreaks.bai;

import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.Partition;

/**
 * Where breaks may be, among the model's periods.
 *
 * @param share of the periods that a regime must have
 * @param first the earliest date of {@code between}; {@code last} is the latest
 */
record Trimming(double share, int periods, int first, int last) {
  /** Bai and Perron's advice where errors differ between regimes, and xtbreak's default. */
  private static final double USUAL_SHARE = 0.15;

  /** Keeps 0.29 times 100 from rounding down to 28. */
  private static final double SLACK = 1e-9;

  static Trimming of(TestSettings settings, UsableRows rows) {
    int periods = rows.periods();
    double share =
        Double.isNaN(settings.trimming())
            ? Math.max(USUAL_SHARE, 1.0 / periods)
            : settings.trimming();
    int[] between = settings.between();
    int first = between == null ? 0 : Indices.count(periods, t -> rows.panelPeriod(t) < between[0]);
    int last =
        between == null
            ? periods
            : Indices.count(periods, t -> rows.panelPeriod(t) <= between[1]) - 1;
    Trimming trimming = new Trimming(share, periods, first, last);
    int shortest = trimming.shortest();
    if (shortest < 1) {
      throw new PanelException(
          String.format(
              "`trimming` = %s of the %s usable periods is less than one period. Raise it to 1/%2$s"
                  + " or more.",
              Labels.plain(share), periods));
    }
    if (trimming.earliest() > trimming.latest()) {
      throw new PanelException(
          String.format(
              "`between` holds no date that `trimming` allows: those run from %s to %s. Widen it,"
                  + " or lower `trimming`.",
              rows.label(shortest), rows.label(periods - shortest)));
    }
    return trimming;
  }

  int shortest() {
    return shortestIn(periods);
  }

  int shortestIn(int length) {
    return (int) (share * length + SLACK);
  }

  boolean allows(int date) {
    return date >= first && date <= last;
  }

  private int earliest() {
    return Math.max(first, shortest());
  }

  private int latest() {
    return Math.min(last, periods - shortest());
  }

  /** Whether {@code between} rules out a date that the trimming allows. */
  boolean isNarrowed() {
    return first > shortest() || last < periods - shortest();
  }

  /** The most breaks to try: the user's number, or else all that the share and the tables allow. */
  int mostBreaks(BreakRequest request) {
    int usual =
        Math.max(request.breaks(), Math.min(LimitLaw.MOST_BREAKS, (int) (1 / share + SLACK) - 1));
    int room =
        Math.min(
            Partition.mostBreaks(periods, shortest()), 1 + (latest() - earliest()) / shortest());
    return Math.min(room, request.maxBreaks() == BreakRequest.NO_CAP ? usual : request.maxBreaks());
  }

  /**
   * The share at both ends that gives one break the law that it has in this window (Andrews, 1993).
   */
  double shareForOneBreak() {
    double from = Math.max(share, (double) first / periods);
    double to = Math.min(1 - share, (double) last / periods);
    return isNarrowed()
        ? 1 / (1 + Math.sqrt(Math.max(1, to * (1 - from) / (from * (1 - to)))))
        : share;
  }
}
