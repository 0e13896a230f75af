package org.panelbreaks.grouped;

import java.util.List;
import org.panelbreaks.common.BreakSettings;
import org.panelbreaks.common.Model;
import org.panelbreaks.common.ViewBreaks;
import org.panelbreaks.data.StoredLags;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Signature;
import org.panelbreaks.inference.Signature.Input;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.views.View;
import org.panelbreaks.views.ViewRequest;

/**
 * Finds which units belong together and when each group's slopes change, in the model y(i, t) =
 * x(i, t)' b(g(i), t) + effects + error (Okui and Wang, 2021; Wu, 2018; Bon, 2022). With period
 * effects and every slope shared, it is Bonhomme and Manresa's grouped fixed effects.
 */
public final class GroupedBreaks extends GroupProcedure<GroupedBreaks> {
  /** What it takes and gives. */
  public static final Signature SIGNATURE =
      BreakSettings.SHARED
          .renamed("grouped_breaks", "Groups of units, each with its own breaks")
          .takes("breaking", "shared", "groups", "max_groups", "starts", "criterion")
          .takes(ViewRequest.ARGUMENTS)
          .takes("intercept_breaks", "draws")
          .takes(Input.WEIGHTS, Input.CLUSTER, Input.KNOWN_GROUPS, Input.KNOWN_FACTORS)
          .gives(List.of(Tables.Membership.class, Tables.GroupChoice.class));

  private final Options options;
  private final BreakSettings settings;
  private final GroupSettings search;
  private final ViewBreaks inView;

  private GroupedBreaks(Options options) {
    this.options = options;
    settings = BreakSettings.read(SIGNATURE, options);
    search = GroupSettings.read(options, false);
    inView = ViewBreaks.read(settings, options);
  }

  public static GroupedBreaks withDefaults() {
    return new GroupedBreaks(Options.none());
  }

  @Override
  public GroupedBreaks with(Options changes) {
    return new GroupedBreaks(options.with(changes));
  }

  /** Lets only these regressors break. The others keep one slope in each group. */
  public GroupedBreaks withBreaking(String... regressors) {
    return with("breaking", List.of(regressors));
  }

  /** Gives these regressors one slope for all groups and periods. */
  public GroupedBreaks withShared(String... regressors) {
    return with("shared", List.of(regressors));
  }

  /** Removes unit effects in this way, with or without a shift in them at each group's breaks. */
  public GroupedBreaks withView(View view) {
    return with("transform", view.transform()).with("shifting", view.shifting());
  }

  @Override
  public Fit fit(UnitSource given, Run run, Detail detail) {
    UnitSource source = StoredLags.marked(given, run);
    SIGNATURE.check(source.schema());
    Fit.Builder fit = Fit.of(SIGNATURE);
    if (inView.request().isView(source.schema())) {
      new ViewedGroups(fit, source, inView, search, run).write(detail);
      return fit.build();
    }
    Model model = Model.of(source, settings, run);
    if (model.equations().regressors().own() == 0 && !settings.effects().centred()) {
      throw new PanelException(
          "Every slope is `shared` and there are no period effects, so nothing differs between"
              + " groups. Use effects = \"time\" or \"twoway\", or share fewer slopes.");
    }
    GroupedFit steps = new GroupedFit(fit, model, search, run, detail);
    if (source.schema().hasKnownGroups()) {
      steps.withKnown();
    } else {
      steps.withUnknown();
    }
    return fit.build();
  }
}
