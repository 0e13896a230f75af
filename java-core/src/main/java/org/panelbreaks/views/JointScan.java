package org.panelbreaks.views;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.numerics.Lanes;

/**
 * Several looks for one more change, paid for in one p-value. Each look's evidence is the root of
 * its largest fall, standardised by its own draws, less its handicap. All use the same draws, so
 * the largest evidence allows for the search over both dates and views.
 *
 * @param seen the looks that have some date to offer
 * @param drawn the largest evidence in each draw
 */
public record JointScan(List<Seen> seen, double[] drawn) {

  /** One look's falls, with the mean and the spread of its draws' roots. */
  public record Seen(Look look, DateScan.Falls falls, double mean, double spread) {
    static Seen of(Look look, DateScan.Falls falls) {
      double[] roots = Arrays.stream(falls.drawn()).map(Math::sqrt).toArray();
      double mean = Grids.total(roots) / roots.length;
      Lanes.shift(roots, -mean, roots.length);
      return new Seen(
          look, falls, mean, Math.sqrt(Lanes.dot(roots, roots, roots.length) / roots.length));
    }

    /** A fall as evidence. Where the fit is exact, nothing is evidence. */
    public double evidence(double fall) {
      return (spread > 0 ? (Math.sqrt(fall) - mean) / spread : 0 * fall) - look.handicap();
    }

    /** The root of the fall that gives this evidence. */
    double rootAt(double evidence) {
      return mean + spread * (evidence + look.handicap());
    }

    public double evidence() {
      return evidence(largest());
    }

    /** The p-value of this look alone, which allows for its search over dates. */
    public double pValue() {
      return SignFlips.pValue(largest(), falls.drawn());
    }

    private double largest() {
      return falls.byDate()[falls.best()];
    }
  }

  /** Scans each look's view, as fitted at the dates held. */
  public static JointScan of(
      List<Look> looks, Function<View, ViewFit> fits, int minLength, SignFlips flips) {
    Map<View, DateScan> scans = new HashMap<>();
    List<Seen> seen = new ArrayList<>();
    double[] drawn = new double[flips.draws()];
    Arrays.fill(drawn, Double.NEGATIVE_INFINITY);
    for (Look look : looks) {
      View view = look.view();
      ViewFit fit = fits.apply(view);
      fit.panel().run().step();
      if (!fit.isIdentified() || fit.isExact()) {
        continue;
      }
      boolean windows =
          looks.stream().anyMatch(other -> other.window() && other.view().equals(view));
      DateScan scan =
          scans.computeIfAbsent(
              view, key -> DateScan.of(fit, view.shifting(), windows, minLength, flips.bundles()));
      DateScan.Falls falls = look.window() ? scan.windows(flips) : scan.steps(flips);
      if (falls.best() >= 0) {
        Seen own = Seen.of(look, falls);
        seen.add(own);
        Arrays.setAll(drawn, draw -> Math.max(drawn[draw], own.evidence(falls.drawn()[draw])));
      }
    }
    return new JointScan(seen, drawn);
  }

  /** The look that stands out most among those that pass the test; null if none does. */
  public Seen best(Predicate<Look> among) {
    Seen best = null;
    for (Seen own : seen) {
      if (among.test(own.look())
          && (best == null || own.evidence() > best.evidence() + DateScan.TIE)) {
        best = own;
      }
    }
    return best;
  }

  public Seen best() {
    return best(look -> true);
  }

  /** The look that stands out most in one view. */
  Seen best(View view) {
    return best(look -> look.view().equals(view));
  }

  /**
   * The view's best look, unless that is a window which fits worse than one step. A window's draws
   * spread less, so part of a large step often stands out more than the whole.
   */
  Seen shape(View view) {
    Seen best = best(view);
    Seen step = best(look -> !look.window() && look.view().equals(view));
    return step != null && step.largest() >= best.largest() ? step : best;
  }

  /** NaN where there is no date to test. */
  public double pValue() {
    return seen.isEmpty() ? Double.NaN : SignFlips.pValue(best().evidence(), drawn);
  }

  /** The evidence that must be exceeded at this level. */
  public double threshold(double alpha) {
    return SignFlips.critical(alpha, drawn);
  }
}
