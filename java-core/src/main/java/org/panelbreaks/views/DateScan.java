package org.panelbreaks.views;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.search.DateLoss;
import org.panelbreaks.search.Partition;

/**
 * The fall in a view's loss when the slopes may also change at each date, or within each window of
 * dates: in the data, and in each draw of signs. The fall is s'A^-1 s, with s the new columns'
 * score net of the held coefficients. It is not studentised, which would cost power where clusters
 * are few or unequal.
 *
 * <p>In a shifting view each unit's effects change at the date both with the break and without.
 * Where units differ in their rows, the new columns are net of their fields' period effects but not
 * of their own, which understates the fall a little, in the data and in the draws.
 */
public final class DateScan {
  /** Falls this close, as a share, are tied, whatever the data's units do to their rounding. */
  static final double TIE = 1e-9;

  /** A regime of one period would be all effect. */
  private static final int SHORTEST_SHIFTING_REGIME = 2;

  /** Fewer flipped scores than this take less time than handing them to a thread. */
  private static final int THREAD_WORTHY_SCORES = 50_000;

  private final ViewFit fit;
  private final Roles roles;
  private final int minLength;
  private final ScanPass.Sums sums;
  private final Run run;

  /** By date, new slope and column; null where no break may be. */
  private final double[][][] whiteners;

  /**
   * The falls of one shape of change.
   *
   * @param byDate the largest that starts at each date; NaN where none may
   * @param ends for windows, the date at which that one ends; otherwise null
   * @param drawn the largest over all dates, in each draw
   */
  public record Falls(double[] byDate, int[] ends, double[] drawn) {
    /** The earliest date with the largest fall, or -1 if no date is allowed. */
    public int best() {
      double most = Arrays.stream(byDate).filter(Double::isFinite).max().orElse(0);
      return IntStream.range(0, byDate.length)
          .filter(t -> byDate[t] >= most * (1 - TIE))
          .findFirst()
          .orElse(-1);
    }

    /** The held dates with the best change. */
    public Partition addedTo(Partition held) {
      return ends == null ? held.with(best()) : held.with(best()).with(ends[best()]);
    }
  }

  /**
   * Scans the fit's residuals.
   *
   * @param bundles null where nothing will be flipped
   */
  public static DateScan of(
      ViewFit fit, boolean shifting, boolean windows, int minLength, SignFlips.Bundles bundles) {
    double[] residual = fit.residual();
    return new DateScan(
        fit, shifting, windows, minLength, bundles, List.of(on -> on.combination(residual)));
  }

  DateScan(
      ViewFit fit,
      boolean shifting,
      boolean windows,
      int least,
      SignFlips.Bundles bundles,
      List<ScanPass.Scanned> series) {
    this.fit = fit;
    minLength = shortestRegime(shifting, least);
    roles = fit.roles().withBreaks(fit.roles().breaks() + 1);
    run = fit.panel().run();
    int periods = fit.data().periods();
    int[] widths = windows ? WindowSums.widths(periods, minLength) : null;
    Limits.requireMemory(
        (1.0 + run.threads())
            * Double.BYTES
            * periods
            * (shifting ? roles.size() : roles.perBreak())
            * (roles.size()
                + series.size() * (bundles == null ? 1 : bundles.count())
                + (windows ? widths.length * roles.perBreak() : 0)),
        "A scan of " + periods + " periods in " + roles.size() + " columns",
        "Use fewer regressors, or set `breaking` or `max_breaks`.");
    ScanPass pass =
        new ScanPass(
            fit.columns(),
            fit.products(),
            fit.floors(),
            fit.panel().periodWeights(),
            shifting,
            widths,
            series,
            bundles);
    sums = fit.panel().source().reduce(pass, run);
    sums.steps().finish();
    if (windows) {
      sums.windows().finish();
    }
    whiteners = new double[periods][][];
    for (int date = 1; date < periods; date++) {
      run.checkCancelled();
      whiteners[date] = fit.dates().hasRoomFor(date, minLength) ? whiteners(products(date)) : null;
    }
  }

  /** The shortest regime that a view allows, given the user's. */
  public static int shortestRegime(boolean shifting, int minLength) {
    return Math.max(minLength, shifting ? SHORTEST_SHIFTING_REGIME : 1);
  }

  private double[] products(int date) {
    return sums.steps().products(date, fit.products());
  }

  private double[][] whiteners(double[] products) {
    TwoStage stage = new TwoStage(products, roles, fit.floors());
    return stage.identifiesFrom(0)
        ? IntStream.range(fit.roles().slopes(), roles.slopes())
            .mapToObj(stage::whitener)
            .toArray(double[][]::new)
        : null;
  }

  /** By new slope and bundle, with the data's total last; null where no break may be. */
  double[][] scores(int series, int date) {
    return whiteners[date] == null
        ? null
        : Arrays.stream(whiteners[date])
            .map(weights -> sums.steps().weighted(series, date, weights))
            .toArray(double[][]::new);
  }

  /** The falls of a step at each date. With null flips, there are no draws. */
  public Falls steps(SignFlips flips) {
    double[] falls = DateLoss.blank(whiteners.length);
    double[] drawn =
        largest(
            flips,
            (date, most) -> {
              double[][] scores = scores(0, date);
              if (scores != null) {
                falls[date] =
                    Arrays.stream(scores).mapToDouble(DateScan::total).map(s -> s * s).sum();
                raise(most, flips == null ? List.of() : List.of(flips.flipped(scores)));
              }
            });
    return new Falls(falls, null, drawn);
  }

  /** In a shifting view, the fall that the units' new effects give at each date by themselves. */
  double[] effectFalls() {
    double[] residual = fit.residual();
    double before = fit.loss();
    double[] falls = new double[whiteners.length];
    for (int date = 1; date < falls.length; date++) {
      double[] products = products(date);
      falls[date] = before;
      for (int e = 0; e < residual.length * residual.length; e++) {
        int a = e / residual.length;
        int b = e % residual.length;
        falls[date] -= residual[a] * residual[b] * products[a * roles.size() + b];
      }
    }
    return falls;
  }

  /** The falls of the windows, in a view whose effects do not shift. */
  public Falls windows(SignFlips flips) {
    int periods = whiteners.length;
    int held = fit.roles().size();
    // By date and column: the data's moment comes after the draws'.
    double[][][] moments = new double[periods][roles.size()][];
    int[] exogenous = roles.exogenous();
    run.forEach(
        periods,
        date -> {
          for (int c : exogenous) {
            if (c >= held || date == 0) {
              double[] byBundle = sums.steps().moment(date, c);
              moments[date][c] = Arrays.copyOf(flips.flipped(byBundle), flips.draws() + 1);
              moments[date][c][flips.draws()] = total(byBundle);
            }
          }
        });
    double[] falls = DateLoss.blank(periods);
    int[] ends = new int[periods];
    int[] widths = sums.windows().widths();
    double[] drawn =
        largest(
            flips,
            (start, most) -> {
              double[] opening = products(start);
              for (int w = 0; w < widths.length && start + widths[w] < periods; w++) {
                int end = start + widths[w];
                boolean room =
                    fit.dates().hasRoomFor(start, minLength)
                        && fit.dates().with(start).hasRoomFor(end, minLength);
                double[][] weights =
                    room
                        ? whiteners(
                            sums.windows().products(w, start, opening, products(end), roles.size()))
                        : null;
                if (weights != null) {
                  double fall =
                      raise(most, windowScores(weights, moments[0], moments[start], moments[end]))[
                          flips.draws()];
                  ends[start] = fall <= falls[start] ? ends[start] : end;
                  falls[start] = fall <= falls[start] ? falls[start] : fall;
                }
              }
            });
    return new Falls(falls, ends, drawn);
  }

  private List<double[]> windowScores(
      double[][] weights, double[][] ofHeld, double[][] opening, double[][] closing) {
    int length = ofHeld[roles.exogenous()[0]].length;
    double[][] scores = new double[weights.length][length];
    double[] between = new double[length];
    for (int c : roles.exogenous()) {
      if (c >= fit.roles().size()) {
        Lanes.combine(between, 1, opening[c], -1, closing[c], length);
      }
      for (int j = 0; j < scores.length; j++) {
        if (weights[j][c] != 0) {
          Lanes.add(scores[j], weights[j][c], c < fit.roles().size() ? ofHeld[c] : between, length);
        }
      }
    }
    return List.of(scores);
  }

  private interface AtDate {
    void visit(int date, double[] most);
  }

  /** Visits every date, on all threads, and returns each draw's largest fall. */
  private double[] largest(SignFlips flips, AtDate visitor) {
    int draws = flips == null ? 0 : flips.draws();
    int shares =
        (long) draws * whiteners.length * roles.breaking() < THREAD_WORTHY_SCORES
            ? 1
            : run.threads();
    double[][] most = new double[shares][draws];
    run.forEach(
        shares,
        share -> {
          for (int date = 1 + share; date < whiteners.length; date += shares) {
            run.checkCancelled();
            visitor.visit(date, most[share]);
          }
        });
    for (double[] other : most) {
      Arrays.setAll(most[0], draw -> Math.max(most[0][draw], other[draw]));
    }
    return most[0];
  }

  /** Raises each draw's largest fall to the sum of these scores' squares, which it returns. */
  private static double[] raise(double[] most, List<double[]> scores) {
    double[] falls = new double[scores.isEmpty() ? 0 : scores.get(0).length];
    scores.forEach(score -> Lanes.addProduct(falls, score, score, falls.length));
    for (int draw = 0; draw < most.length; draw++) {
      most[draw] = Math.max(most[draw], falls[draw]);
    }
    return falls;
  }

  static double total(double[] byBundle) {
    return byBundle[byBundle.length - 1];
  }
}
