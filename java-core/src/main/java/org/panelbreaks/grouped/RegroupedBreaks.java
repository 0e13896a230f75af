package org.panelbreaks.grouped;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.common.BreakSettings;
import org.panelbreaks.common.Model;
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

/**
 * Finds the dates at which slopes change and units may change group, in the model y(i, t) = x(i,
 * t)' b(g(i, r), r) + effects + error, where r is the regime of period t (Wu, 2018).
 */
public final class RegroupedBreaks extends GroupProcedure<RegroupedBreaks> {
  /** What it takes and gives. */
  public static final Signature SIGNATURE =
      BreakSettings.SHARED
          .renamed("regrouped_breaks", "Common breaks at which units may change group")
          .takes("groups", "max_groups", "starts", "criterion", "draws")
          .takes(Input.WEIGHTS, Input.CLUSTER, Input.KNOWN_GROUPS)
          .gives(List.of(Tables.Membership.class, Tables.GroupChoice.class, Tables.Move.class));

  private final Options options;
  private final BreakSettings settings;
  private final GroupSettings search;

  private RegroupedBreaks(Options options) {
    this.options = options;
    settings = BreakSettings.read(SIGNATURE, options);
    search = GroupSettings.read(options, true);
  }

  public static RegroupedBreaks withDefaults() {
    return new RegroupedBreaks(Options.none());
  }

  @Override
  public RegroupedBreaks with(Options changes) {
    return new RegroupedBreaks(options.with(changes));
  }

  /** Fixes the number of groups in each regime, and with it the number of breaks. */
  public RegroupedBreaks withGroupsByRegime(int... counts) {
    return with("groups", Arrays.stream(counts).boxed().toList());
  }

  @Override
  public Fit fit(UnitSource given, Run run, Detail detail) {
    UnitSource source = StoredLags.marked(given, run);
    SIGNATURE.check(source.schema());
    int breaks = breaks();
    run.begin("Searching for breaks and groups", 0);
    Model model = Model.of(source, settings, run);
    RegimeSolver solver = new RegimeSolver(model, search, run);
    RegimeDating dating = new RegimeDating(solver, search.starts(), run);
    Division dated = dating.find(breaks);
    run.begin("Fitting the groups", 0);
    boolean wanted = search.wantsMixture(settings) && !source.schema().hasKnownGroups();
    Division division = wanted ? solver.byMixture(dated).orElse(dated) : dated;
    RegimeFit fitted = RegimeFit.of(solver, division, run);
    Fit.Builder fit = Fit.of(SIGNATURE);
    search.addTo(fit, settings, division != dated);
    if (wanted && division == dated) {
      fit.note(Memberships.WITHOUT_MIXTURE);
    }
    new RegimeReport(fit, solver, dating, division, fitted, run).write(search, detail);
    return fit.build();
  }

  /** The number of breaks that the arguments imply, or -1 to choose it. */
  private int breaks() {
    int fixed = settings.fixedBreaks();
    int regimes = search.counts() == null ? 1 : search.counts().length;
    if (regimes == 1) {
      return fixed < 0 && settings.isPublished() ? Math.min(1, settings.maxBreaks()) : fixed;
    }
    boolean tooFew = regimes <= settings.request().keep().length;
    if (tooFew || (fixed >= 0 ? fixed != regimes - 1 : regimes - 1 > settings.maxBreaks())) {
      throw new PanelException(
          "`groups` has "
              + regimes
              + " numbers, one for each regime, which does not match"
              + " `n_breaks`, `dates`, `keep_dates` or `max_breaks`. Give one number, or one per regime.");
    }
    return regimes - 1;
  }
}
