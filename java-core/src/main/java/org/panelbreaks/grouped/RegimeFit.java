package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.common.Model;
import org.panelbreaks.common.ModelChecks;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.grouped.Routes.Cell;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.UnitSet;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.pooled.Uncertainty;
import org.panelbreaks.search.Partition;

/**
 * The slopes of every group in every regime, as the parts of one fit, so that the covariance allows
 * for each unit's rows in several regimes. The parts are the {@link Routes#cells}.
 */
record RegimeFit(Routes routes, Uncertainty uncertainty, RegimeLevels levels) {
  static RegimeFit of(RegimeSolver solver, Division division, Run run) {
    Model model = solver.model();
    UnitSource source = model.source();
    Routes routes = new Routes(division, source, run);
    List<RegimeEffects> regimes =
        division.regimes().stream()
            .map(r -> new RegimeEffects(solver.sums().equations(), r.from(), r.to(), r.members()))
            .toList();
    Equations equations = solver.withoutUnitEffects(regimes);
    UnitSet grouped = inSomeRegime(source, division, run);
    List<Refit.Part> parts = new ArrayList<>();
    for (Cell cell : routes.cells()) {
      Regime regime = division.regime(cell.regime());
      UnitSet units = Memberships.unitsOf(regime.members(), cell.group(), grouped, run);
      CrossProducts sums =
          CrossProducts.of(equations, units, run)
              .within(solver.firstEquation(regime.from()), regime.to());
      parts.add(new Refit.Part(sums, Partition.of(sums.periods())));
    }
    Refit refit = model.refitPooled(parts, grouped, run);
    if (!ModelChecks.isIdentified(refit)) {
      throw new PanelException(
          "There is too little data or variation to estimate "
              + ModelChecks.undetermined(refit)
              + " in every group and regime. Drop it, ask for fewer groups or breaks, or raise"
              + " `min_length`.");
    }
    boolean unitEffects = model.settings().effects().differenced();
    return new RegimeFit(
        routes,
        new Uncertainty(refit, model.settings().vcov(), run),
        RegimeLevels.of(refit, routes.cells(), regimes, unitEffects, run));
  }

  private static UnitSet inSomeRegime(UnitSource source, Division division, Run run) {
    List<UnitGroups> groupings = division.regimes().stream().map(Regime::members).toList();
    return UnitSet.of(
        source,
        (tile, inner) -> {
          List<int[]> groups = groupings.stream().map(members -> members.of(tile)).toList();
          return Indices.where(
              tile.lanes(), lane -> groups.stream().anyMatch(own -> own[lane] >= 0));
        },
        run);
  }

  /** One part's fit with a break in every period. */
  Refit byPeriod(int part) {
    CrossProducts sums = uncertainty.refit().sums(part);
    return Refit.byPeriod(sums, Partition.every(sums.periods(), 1), Weighting.TWO_STAGE);
  }
}
