package org.panelbreaks.common;

import java.util.List;
import org.panelbreaks.data.StoredLags;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Signature;
import org.panelbreaks.inference.Signature.Input;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.views.View;
import org.panelbreaks.views.ViewRequest;

/**
 * Finds the dates at which all units' slopes change, and fits each regime, in the model y(i, t) =
 * x(i, t)' b(t) + effects + error, where b(t) is constant between breaks (Qian and Su, 2016).
 *
 * <pre>{@code
 * Fit fit = CommonBreaks.withDefaults().withEffects(Effects.UNIT).fit(panel);
 * }</pre>
 */
public final class CommonBreaks extends BreakProcedure<CommonBreaks> {
  /** What it takes and gives. */
  public static final Signature SIGNATURE =
      BreakSettings.SHARED
          .renamed("common_breaks", "Common breaks in the slopes")
          .takes("breaking", "intercept_breaks", "draws")
          .takes(ViewRequest.ARGUMENTS)
          .takes(Input.WEIGHTS, Input.CLUSTER, Input.KNOWN_FACTORS)
          .gives(ViewBreaks.TABLES)
          .refuses(Input.KNOWN_GROUPS, "Use grouped_breaks.");

  private final Options options;
  private final BreakSettings settings;
  private final ViewBreaks inViews;

  private CommonBreaks(Options options) {
    this.options = options;
    settings = BreakSettings.read(SIGNATURE, options);
    inViews = ViewBreaks.read(settings, options);
  }

  public static CommonBreaks withDefaults() {
    return new CommonBreaks(Options.none());
  }

  @Override
  public CommonBreaks with(Options changes) {
    return new CommonBreaks(options.with(changes));
  }

  /** Lets only these regressors break. The others keep one slope through time. */
  public CommonBreaks withBreaking(String... regressors) {
    return with("breaking", List.of(regressors));
  }

  /** Removes unit effects in this way, with or without a shift in them at each break. */
  public CommonBreaks withView(View view) {
    return with("transform", view.transform()).with("shifting", view.shifting());
  }

  @Override
  public Fit fit(UnitSource given, Run run, Detail detail) {
    UnitSource source = StoredLags.marked(given, run);
    SIGNATURE.check(source.schema());
    if (inViews.request().isView(source.schema())) {
      Fit.Builder fit = Fit.of(SIGNATURE);
      inViews.fit(fit, source, List.of(inViews.request().view()), run, detail);
      return fit.build();
    }
    run.begin("Searching for breaks", 0);
    Model model = Model.ofAllUnits(source, settings, run);
    Dating dating = Dating.of(model, model.sums(), run, detail);
    run.begin("Fitting the regimes", 0);
    Fit.Builder fit = Fit.of(SIGNATURE);
    new PooledReport(fit, model, false, run, detail).add(List.of(dating));
    return fit.build();
  }
}
