package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.panelbreaks.common.Model;
import org.panelbreaks.common.ModelChecks;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.RowNeeds;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.grouped.Routes.Cell;
import org.panelbreaks.inference.FittedValues;
import org.panelbreaks.inference.Predictor;
import org.panelbreaks.inference.Residuals;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Variable;
import org.panelbreaks.pooled.Origin;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.search.Partition;

/**
 * The slopes of every group in every regime, as the parts of one fit, so that the covariance allows
 * for each unit's rows in several regimes.
 */
final class RegimeFit {
  private final Panel panel;
  private final Effects effects;
  private final RegimeSolver solver;
  private final UsableRows coverage;
  private final Partition dates;
  private final Routes routes;
  private final List<Cell> cells;
  private final byte[][] use;
  private final Refit refit;
  private final Run run;

  RegimeFit(Model model, RegimeSolver solver, Partition dates, Routes routes, Run run) {
    this.solver = solver;
    this.dates = dates;
    this.routes = routes;
    this.run = run;
    panel = solver.panel();
    effects = model.settings().effects();
    coverage = solver.sums().equations().rows();
    cells = routes.cells();
    use = new byte[panel.periodCount()][panel.unitCount()];
    run.forEach(coverage.periods(), this::markUse);
    Equations equations = solver.isDemeaned() ? demeanedEquations() : model.equations();
    List<Refit.Part> parts = new ArrayList<>();
    for (Cell cell : cells) {
      CrossProducts sums =
          CrossProducts.of(
              equations, ListedUnits.setOf(model.source(), routes.unitsOf(cell), run), run);
      int first = solver.firstEquation(dates.start(cell.regime()));
      parts.add(
          new Refit.Part(
              sums.within(first, dates.end(cell.regime())), Partition.of(dates.periods())));
    }
    int[] units = Indices.where(panel.unitCount(), routes::isInSomeRegime);
    refit = model.refitPooled(parts, ListedUnits.setOf(model.source(), units, run), run);
    if (refit.chain().deficit() > 0) {
      throw new PanelException(
          "There is too little data or variation to estimate "
              + ModelChecks.undetermined(refit)
              + " in every group and regime. Drop it, ask for fewer groups or breaks, or raise"
              + " `min_length`.");
    }
  }

  /** Its parts are the {@link Routes#cells}. */
  Refit refit() {
    return refit;
  }

  /** The number of the panel's rows that each period uses. */
  long[] usedRows() {
    long[] counts = new long[use.length];
    for (int period = 0; period < use.length; period++) {
      for (byte flag : use[period]) {
        counts[period] += flag == Predictor.UNUSED ? 0 : 1;
      }
    }
    return counts;
  }

  private void markUse(int t) {
    boolean differenced = solver.sums().equations().effects().differenced();
    int regime = dates.regimeOf(t);
    boolean[] own =
        t >= solver.firstEquation(dates.start(regime))
            ? ListedUnits.taking(solver.sums(), t)
            : null;
    boolean[] next =
        differenced && t + 1 < dates.end(regime) ? ListedUnits.taking(solver.sums(), t + 1) : null;
    int[] groups = routes.inRegime(regime);
    byte[] flags = use[coverage.panelPeriod(t)];
    for (int unit = 0; unit < flags.length; unit++) {
      if (groups[unit] >= 0 && own != null && own[unit]) {
        flags[unit] = differenced ? Predictor.DIFFERENCE : Predictor.LEVEL;
      } else if (groups[unit] >= 0 && next != null && next[unit]) {
        flags[unit] = Predictor.LEVEL;
      }
    }
  }

  /** The effects in a regime's used rows of some values, which are read by the panel's period. */
  private FixedEffects effectsIn(int regime, Residuals.Reader values) {
    Residuals.Reader used =
        (t, from, count, into) -> {
          int period = coverage.panelPeriod(dates.start(regime) + t);
          values.read(period, from, count, into);
          for (int i = 0; i < count; i++) {
            into[i] = use[period][from + i] == Predictor.UNUSED ? Double.NaN : into[i];
          }
        };
    return new FixedEffects(
        new Residuals(dates.length(regime), panel.unitCount(), used),
        routes.inRegime(regime),
        effects,
        run);
  }

  /** Takes off the unit effects. Centring each group's periods then takes off the rest. */
  private Field demeaned(Field field) {
    Variable variable =
        panel.modelVariables().stream()
            .filter(v -> v.name().equals(field.name()))
            .findFirst()
            .orElseThrow();
    double[][] ofUnits = new double[panel.periodCount()][];
    for (int regime = 0; regime < dates.regimes(); regime++) {
      double[] found =
          effectsIn(
                  regime,
                  (period, from, count, into) ->
                      System.arraycopy(variable.at(period), from, into, 0, count))
              .ofUnits();
      // The periods between and around the model's own have no equation to use them.
      Arrays.fill(
          ofUnits,
          regime == 0 ? 0 : coverage.panelPeriod(dates.start(regime)),
          ofUnits.length,
          found);
    }
    return field.less((tile, slot, lane) -> ofUnits[tile.period(slot)][tile.unit(lane)]);
  }

  private Equations demeanedEquations() {
    UnitSource source = solver.sums().sample().source();
    Schema schema = source.schema();
    Schema within =
        schema.withModel(
            demeaned(schema.outcome()),
            schema.regressors().stream().map(this::demeaned).toList(),
            schema.instruments().stream().map(this::demeaned).toList(),
            false);
    Effects left = solver.sums().equations().effects();
    return Equations.of(
        source,
        within,
        left,
        Regressors.of(within, left, null, null),
        UsableRows.of(source, RowNeeds.of(within, false), run).overPeriodsOf(coverage),
        run);
  }

  /** The fit in levels: the slopes, and the effects in what they leave. */
  Predictor predictor() {
    Equations equations = refit.equations();
    int intercept = equations.regressors().intercept();
    double[][] slopes = new double[cells.size()][];
    double[] intercepts = new double[cells.size()];
    for (int part = 0; part < slopes.length; part++) {
      double[] all =
          Origin.restored(
              equations,
              Arrays.copyOfRange(refit.point(part, 0), equations.breaking(), equations.outcome()));
      slopes[part] = Arrays.copyOfRange(all, intercept + 1, all.length);
      intercepts[part] = intercept < 0 ? 0 : all[intercept];
    }
    int[] classes = routes.classes();
    int[][] paths = paths(classes);
    double[][] none = {};
    Predictor bySlopes = new Predictor(classes, paths, slopes, none, none, false, false, use);
    Residuals left = FittedValues.of(panel, bySlopes, run).inLevels();
    List<double[]> loadings = new ArrayList<>();
    List<double[]> factors = new ArrayList<>();
    for (int regime = 0; regime < dates.regimes(); regime++) {
      FixedEffects found = effectsIn(regime, left.reader());
      for (int part = 0; part < slopes.length; part++) {
        Cell cell = cells.get(part);
        double constant = intercepts[part];
        if (cell.regime() == regime) {
          loadings.add(indicator(cell));
          factors.add(factor(regime, t -> constant + found.ofPeriods(cell.label() - 1)[t]));
        }
      }
      if (effects.differenced()) {
        double[] ofUnits = found.ofUnits();
        Arrays.setAll(ofUnits, unit -> Double.isNaN(ofUnits[unit]) ? 0 : ofUnits[unit]);
        loadings.add(ofUnits);
        factors.add(factor(regime, t -> 1));
      }
    }
    return new Predictor(
        classes,
        paths,
        slopes,
        loadings.toArray(double[][]::new),
        factors.toArray(double[][]::new),
        false,
        !effects.centred(),
        use);
  }

  private double[] indicator(Cell cell) {
    double[] indicator = new double[panel.unitCount()];
    for (int unit : routes.unitsOf(cell)) {
      indicator[unit] = 1;
    }
    return indicator;
  }

  /** Values over a regime's periods, from 0, by the panel's period; zero outside it. */
  private double[] factor(int regime, IntToDoubleFunction value) {
    double[] factor = new double[panel.periodCount()];
    for (int t = 0; t < dates.length(regime); t++) {
      factor[coverage.panelPeriod(dates.start(regime) + t)] = value.applyAsDouble(t);
    }
    return factor;
  }

  /** Each class's part by period. */
  private int[][] paths(int[] classes) {
    int[][] paths = new int[Memberships.groupCount(classes)][];
    for (int unit = 0; unit < classes.length; unit++) {
      if (paths[classes[unit]] == null) {
        paths[classes[unit]] = pathOf(unit);
      }
    }
    return paths;
  }

  private int[] pathOf(int unit) {
    int[] path = new int[panel.periodCount()];
    Arrays.fill(path, -1);
    for (int part = 0; part < cells.size(); part++) {
      Cell cell = cells.get(part);
      for (int t = dates.start(cell.regime()); t < dates.end(cell.regime()); t++) {
        // A period effect exists only where the group has rows.
        CrossProducts sums = refit.sums(part);
        boolean known =
            !effects.centred()
                || sums.count(t) > 0
                || (sums.equations().effects().differenced()
                    && t + 1 < sums.periods()
                    && sums.count(t + 1) > 0);
        if (routes.labelOf(cell.regime(), unit) == cell.label() && known) {
          path[coverage.panelPeriod(t)] = part;
        }
      }
    }
    return path;
  }
}
