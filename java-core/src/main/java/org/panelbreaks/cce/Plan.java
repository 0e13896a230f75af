package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.cce.CceBreaks.Dating;
import org.panelbreaks.cce.CceBreaks.SlopeFit;
import org.panelbreaks.data.Schema;
import org.panelbreaks.inference.Method;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Term;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.Partition;

/**
 * The arguments of one fit, checked, with the defaults that its sample calls for.
 *
 * @param dates the regimes that the user fixed, or null
 * @param breaks their number, or {@link BreakRequest#CHOSEN}
 * @param instruments which of them get a copy per regime
 * @param debias whether the units' slopes lose their bias of order 1 / T, where they have one
 * @param leastLength the fewest periods that identify a regime's slopes
 * @param minLength the shortest regime of the search
 * @param draws of signs for a scan; 0 where that is left to the level
 * @param testMargin the periods that the test keeps on each side of a cut
 */
record Plan(
    Method method,
    Partition dates,
    Partition kept,
    int breaks,
    int maxBreaks,
    double alpha,
    double confLevel,
    SlopeLayout slopes,
    SlopeLayout instruments,
    SlopeFit slopeFit,
    Dating dating,
    double trim,
    boolean debias,
    OutcomeLags lags,
    int leastLength,
    int minLength,
    int testMargin,
    int draws,
    long seed)
    implements Serializable {

  /** A conventional trimmed mean, which survives the wild slopes of exactly identified 2SLS. */
  private static final double TRIM_WITH_INSTRUMENTS = 0.1;

  /** The convention for tests of a break at an unknown date. */
  private static final int MARGIN_PERCENT = 15;

  static Plan of(Options options, CceSample sample) {
    Schema model = sample.model();
    Method method = options.choice("method", Method.class, Method.CALIBRATED);
    boolean published = method == Method.PUBLISHED;
    SlopeFit slopeFit =
        options.choice("slopes", SlopeFit.class, published ? SlopeFit.WHOLE : SlopeFit.BY_REGIME);
    SlopeLayout slopes = slopes(options.names("breaking"), model);
    SlopeLayout instruments = instruments(model, slopes);
    int least =
        Math.max(slopes.breaking().length, instruments.breaking().length)
            + (slopeFit == SlopeFit.BY_REGIME ? sample.controlCount() : 0);

    BreakRequest request = BreakRequest.read(options);
    int periods = sample.periodCount();
    Partition dates =
        request.dates() == null || sample.unitCount() == 0
            ? null
            : request.given(model.periods(), used(sample));
    Partition kept =
        sample.unitCount() == 0
            ? Partition.of(periods)
            : request.kept(model.periods(), used(sample));
    int breaks = request.fixedBreaks();
    if (breaks == BreakRequest.CHOSEN && (published || request.maxBreaks() == kept.breaks())) {
      breaks = Math.min(kept.breaks() + 1, request.maxBreaks());
    }
    int margin =
        Math.max(
            StabilityTest.leastSide(sample), request.minLength(MARGIN_PERCENT * periods / 100));
    int usual = Math.max(least + 1, breaks == BreakRequest.CHOSEN ? margin : periods / 10);
    int minLength = request.minLength(published || dates != null ? least : usual);
    boolean debias = options.flag("debias", !published);
    return new Plan(
        method,
        dates,
        kept,
        breaks,
        request.maxBreaks(),
        options.alpha(0.05),
        options.confLevel(),
        slopes,
        instruments,
        slopeFit,
        dating(options, model),
        options.number(
            "trim",
            model.hasInstruments() && !published && !debias ? TRIM_WITH_INSTRUMENTS : 0,
            share -> share >= 0 && share < 0.5,
            "at least 0 and below 0.5"),
        debias,
        OutcomeLags.of(sample),
        least,
        minLength,
        margin,
        options.has("draws") ? options.integer("draws", 0, 1) : 0,
        options.seed());
  }

  private static int[] used(CceSample sample) {
    return IntStream.range(0, sample.periodCount()).map(sample::panelPeriod).toArray();
  }

  /** Whether the periods are too few for the units' own regressions, or for their tests. */
  boolean lacksRoom(CceSample sample) {
    int periods = sample.periodCount();
    if (sample.unitCount() == 0) {
      return true;
    }
    if (breaks == BreakRequest.CHOSEN) {
      return periods <= 2 * testMargin;
    }
    int length = minLength == leastLength ? leastLength : leastLength + 1;
    return breaks > 0
        && (dates == null
            ? breaks > Partition.mostBreaks(periods, length)
            : dates.shortest() < leastLength);
  }

  /** Whether a break at this date was searched for, and not named by the user. */
  boolean isSearched(int date) {
    return dates == null && !kept.breaksAt(date);
  }

  boolean byRegime() {
    return slopeFit == SlopeFit.BY_REGIME;
  }

  void requireLongRegimes(CceSample sample) {
    String need =
        "the slopes of a regime need at least "
            + Note.count(leastLength, "period")
            + (byRegime() ? ", or fewer with slopes = \"whole\"" : "");
    if (minLength < leastLength && breaks != 0) {
      throw new PanelException("`min_length` is " + minLength + ", but " + need + ". Raise it.");
    }
    BreakRequest.requireLength(
        dates == null ? kept : dates, leastLength, need, sample.model().periods(), used(sample));
  }

  private static Dating dating(Options options, Schema model) {
    Dating dating = options.choice("dating", Dating.class, Dating.OLS);
    if (dating == Dating.IV && !model.hasInstruments()) {
      throw new PanelException(
          "dating = \"iv\" needs instruments. List them after a bar, as in y ~ x | z, or leave"
              + " `dating` out.");
    }
    return dating;
  }

  private static SlopeLayout slopes(List<String> named, Schema model) {
    int count = model.regressors().size();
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
        Term term = model.regressors().get(j).term();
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
                + String.join(", ", Requirements.names(model.regressors()))
                + ".");
      }
    }
    return SlopeLayout.of(count, j -> breaks[j]);
  }

  /** All of them but the exogenous regressors that cannot break. */
  private static SlopeLayout instruments(Schema model, SlopeLayout slopes) {
    List<String> fixed =
        IntStream.of(slopes.fixed()).mapToObj(j -> model.regressors().get(j).name()).toList();
    List<String> names = Requirements.names(model.instruments());
    return SlopeLayout.of(names.size(), j -> !fixed.contains(names.get(j)));
  }
}
