package org.panelbreaks.cce;

import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.cce.CceBreaks.Dating;
import org.panelbreaks.cce.CceBreaks.SlopeFit;
import org.panelbreaks.inference.Method;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Term;
import org.panelbreaks.search.Partition;

/**
 * The arguments of one fit, checked, with the defaults that its sample calls for.
 *
 * @param dates the regimes that the user fixed, or null
 * @param breaks their number, or {@link #CHOSEN}
 * @param splitInstruments the instruments that get a copy per regime
 * @param leastLength the fewest periods that identify a regime's slopes
 * @param minLength the shortest regime of the search
 * @param testMargin the periods that the test keeps on each side of a cut
 */
record Plan(
    Method method,
    Partition dates,
    int breaks,
    int maxBreaks,
    double alpha,
    double confLevel,
    SlopeLayout slopes,
    boolean[] splitInstruments,
    SlopeFit slopeFit,
    Dating dating,
    double trim,
    int leastLength,
    int minLength,
    int testMargin,
    long seed) {

  static final int CHOSEN = -1;
  static final int NO_CAP = Integer.MAX_VALUE;

  private static final double TRIM_WITH_INSTRUMENTS = 0.1;
  private static final int MARGIN_PERCENT = 15;

  static Plan of(Options options, CceSample sample) {
    Panel panel = sample.panel();
    Method method = options.choice("method", Method.class, Method.CALIBRATED);
    boolean published = method == Method.PUBLISHED;
    SlopeFit slopeFit =
        options.choice("slopes", SlopeFit.class, published ? SlopeFit.WHOLE : SlopeFit.BY_REGIME);
    SlopeLayout slopes = slopes(options.names("breaking"), panel);
    boolean[] split = splitInstruments(panel, slopes);
    int perRegime =
        Math.max(
            slopes.breaking().length,
            (int) IntStream.range(0, split.length).filter(j -> split[j]).count());
    int least = perRegime + (slopeFit == SlopeFit.BY_REGIME ? sample.controls().length : 0);

    Partition dates = options.has("dates") ? sample.regimesAt(options.integers("dates")) : null;
    int maxBreaks = options.integer("max_breaks", NO_CAP, 0);
    int breaks = breaks(options, dates, maxBreaks, published);
    int periods = sample.periodCount();
    int margin =
        Math.max(
            StabilityTest.leastSide(sample),
            options.integer("min_length", MARGIN_PERCENT * periods / 100, 1));
    int usual = published ? least : Math.max(least + 1, breaks == CHOSEN ? margin : periods / 10);
    int minLength = options.integer("min_length", dates == null ? usual : least, 1);
    Plan plan =
        new Plan(
            method,
            dates,
            breaks,
            maxBreaks,
            options.alpha(0.05),
            options.confLevel(),
            slopes,
            split,
            slopeFit,
            dating(options, panel),
            options.number(
                "trim",
                panel.hasInstruments() && !published ? TRIM_WITH_INSTRUMENTS : 0,
                share -> share >= 0 && share < 0.5,
                "at least 0 and below 0.5"),
            least,
            minLength,
            margin,
            options.seed());
    plan.requireLongRegimes(sample);
    return plan;
  }

  boolean byRegime() {
    return slopeFit == SlopeFit.BY_REGIME;
  }

  private void requireLongRegimes(CceSample sample) {
    String need =
        "the slopes of a regime need at least "
            + Note.count(leastLength, "period")
            + (byRegime() ? ", or fewer with slopes = \"whole\"" : "");
    if (minLength < leastLength && breaks != 0) {
      throw new PanelException("`min_length` is " + minLength + ", but " + need + ". Raise it.");
    }
    for (int r = 0; dates != null && dates.breaks() > 0 && r < dates.regimes(); r++) {
      if (dates.length(r) < minLength) {
        throw new PanelException(
            "`dates` leaves a regime of "
                + Note.count(dates.length(r), "usable period")
                + " from "
                + sample.label(dates.start(r))
                + ", but "
                + (minLength > leastLength ? "`min_length` is " + minLength : need)
                + ". Move or drop a date.");
      }
    }
  }

  private static int breaks(Options options, Partition dates, int maxBreaks, boolean published) {
    int usual = published || maxBreaks == 0 ? Math.min(1, maxBreaks) : CHOSEN;
    int breaks = dates == null ? usual : dates.breaks();
    if (options.has("n_breaks")) {
      breaks = options.integer("n_breaks", 0, 0);
    }
    if (dates != null && breaks != dates.breaks()) {
      throw new PanelException(
          "`n_breaks` is "
              + breaks
              + ", but `dates` has "
              + Note.count(dates.breaks(), "date")
              + ". Give one of the two.");
    }
    if (breaks > maxBreaks) {
      throw new PanelException(
          "`max_breaks` is "
              + maxBreaks
              + ", but `"
              + (dates == null ? "n_breaks" : "dates")
              + "` asks for "
              + breaks
              + ". Give one of the two.");
    }
    return breaks;
  }

  private static Dating dating(Options options, Panel panel) {
    Dating dating = options.choice("dating", Dating.class, Dating.OLS);
    if (dating == Dating.IV && !panel.hasInstruments()) {
      throw new PanelException(
          "dating = \"iv\" needs instruments. List them after a bar, as in y ~ x | z, or leave"
              + " `dating` out.");
    }
    return dating;
  }

  private static SlopeLayout slopes(List<String> named, Panel panel) {
    int count = panel.regressors().size();
    if (named == null) {
      return SlopeLayout.allBreaking(count);
    }
    if (named.isEmpty()) {
      throw new PanelException(
          "`breaking` names no regressor. Name one, or give n_breaks = 0 for a fit with no break.");
    }
    boolean[] breaks = new boolean[count];
    for (String name : named) {
      boolean known = false;
      for (int j = 0; j < count; j++) {
        Term term = panel.regressors().get(j).term();
        if (name.equals(term.name()) || name.equals(term.source())) {
          breaks[j] = true;
          known = true;
        }
      }
      if (!known) {
        throw new PanelException(
            "`breaking` names `"
                + name
                + "`, which is not a regressor. Choose among "
                + String.join(", ", Requirements.names(panel.regressors()))
                + ".");
      }
    }
    return new SlopeLayout(
        IntStream.range(0, count).filter(j -> breaks[j]).toArray(),
        IntStream.range(0, count).filter(j -> !breaks[j]).toArray());
  }

  /** All of them but the exogenous regressors that cannot break. */
  private static boolean[] splitInstruments(Panel panel, SlopeLayout slopes) {
    List<String> fixed =
        IntStream.of(slopes.fixed()).mapToObj(j -> panel.regressors().get(j).name()).toList();
    boolean[] split = new boolean[panel.instruments().size()];
    for (int j = 0; j < split.length; j++) {
      split[j] = !fixed.contains(panel.instruments().get(j).name());
    }
    return split;
  }
}
