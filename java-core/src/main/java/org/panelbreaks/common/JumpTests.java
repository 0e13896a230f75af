package org.panelbreaks.common;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.pooled.Uncertainty;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.ViewDateLoss;
import org.panelbreaks.views.ViewFit;

/**
 * The p-values of one group's breaks. Where a few clusters carry a jump, the Wald test counts too
 * many and rejects too often. Sign flips must then confirm it, unless it holds even with the
 * effective number of clusters as its degrees of freedom.
 */
public final class JumpTests {
  /** The laxest customary level. A larger p-value claims nothing, and needs no check. */
  private static final double LARGEST_CHECKED = 0.1;

  /** The least level that the draws must reach, which keeps them under ten thousand. */
  private static final double FINEST_LEVEL = 1e-4;

  private final Model model;
  private final CrossProducts sums;
  private final Run run;
  private final Map<List<Object>, Double> flipped = new HashMap<>();

  JumpTests(Model model, CrossProducts sums, Run run) {
    this.model = model;
    this.sums = sums;
    this.run = run;
  }

  /** The p-value of a date that the user gave. The group is one part of the fit. */
  double given(Uncertainty fit, int part, int index) {
    return fit.effectiveTest(part, index).pValue();
  }

  /** The p-value of a date that was searched for. */
  double searched(Uncertainty fit, int part, int index) {
    int dates = sums.periods() - 1;
    double plain = fit.test(part, index).pValue(dates);
    if (model.settings().isPublished()
        || !(plain <= Math.max(LARGEST_CHECKED, model.alpha()))
        || !fit.restsOnFew(part, index)) {
      return plain;
    }
    double strict = fit.effectiveTest(part, index).pValue(dates);
    // Plain clustered errors are too small here, whatever their degrees of freedom.
    strict = model.settings().vcov() == Vcov.CLUSTER || Double.isNaN(strict) ? 1 : strict;
    if (strict <= model.alpha()) {
      return strict;
    }
    Partition held = fit.refit().dates(part);
    double byFlips = flipped.computeIfAbsent(List.of(held, index), key -> byFlips(held, index));
    return Math.min(strict, Math.max(plain, byFlips));
  }

  /** 1 where signs cannot be flipped. */
  private double byFlips(Partition dates, int index) {
    PlainViews views = PlainViews.of(model, PlainViews.all(sums.sample(), model, run), run);
    Partition own = views.dates(dates);
    if (own == null || !views.canFlip()) {
      return 1;
    }
    BreakSettings settings = model.settings();
    // Whether this check runs depends on the data, so too few draws are raised and not refused.
    double level = Math.max(FINEST_LEVEL, model.alpha());
    int draws =
        SignFlips.drawsFor((settings.draws() + 1.0) * level < 1 ? 0 : settings.draws(), level);
    ViewFit without = views.fits().at(PlainViews.REQUEST.view(), own.without(index));
    SignFlips flips = views.fits().flips(draws, settings.seed());
    double p = new ViewDateLoss(without, false, settings.minLength(), flips).pValue(own, index);
    // A break that beats every draw passes any level.
    return p * (draws + 1) < 2 ? Math.min(p, model.alpha()) : p;
  }
}
