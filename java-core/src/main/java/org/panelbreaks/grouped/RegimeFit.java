package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.panelbreaks.common.Model;
import org.panelbreaks.common.ModelChecks;
import org.panelbreaks.fused.Partition;
import org.panelbreaks.grouped.Routes.Cell;
import org.panelbreaks.inference.Origin;
import org.panelbreaks.inference.Predictor;
import org.panelbreaks.inference.Refit;
import org.panelbreaks.moments.Coverage;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.moments.Sample;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Variable;

/**
 * The slopes of every group in every regime, as the parts of one fit, so that the covariance allows
 * for each unit's rows in several regimes.
 */
final class RegimeFit {
  private final Panel panel;
  private final Effects effects;
  private final RegimeSolver solver;
  private final Coverage coverage;
  private final Partition dates;
  private final Routes routes;
  private final List<Cell> cells;
  private final byte[][] use;
  private final Refit refit;

  /** The fit in levels, with its residuals by the panel's period and unit. */
  record Levels(Predictor predictor, double[][] residuals) {}

  RegimeFit(Model model, RegimeSolver solver, Partition dates, Routes routes, Run run) {
    this.solver = solver;
    this.dates = dates;
    this.routes = routes;
    panel = model.equations().panel();
    effects = model.settings().effects();
    coverage = solver.sums().equations().coverage();
    cells = routes.cells();
    use = new byte[panel.periodCount()][panel.unitCount()];
    cells.forEach(this::markUse);
    Equations equations = solver.isDemeaned() ? demeanedEquations() : model.equations();
    List<Refit.Part> parts = new ArrayList<>();
    for (Cell cell : cells) {
      CrossProducts sums =
          CrossProducts.of(equations, new Sample(panel, routes.unitsOf(cell)), run);
      int first = solver.firstEquation(dates.start(cell.regime()));
      parts.add(
          new Refit.Part(
              sums.within(first, dates.end(cell.regime())), Partition.of(dates.periods())));
    }
    int[] units =
        IntStream.range(0, panel.unitCount())
            .filter(
                i -> IntStream.range(0, dates.regimes()).anyMatch(r -> routes.labelOf(r, i) > 0))
            .toArray();
    refit = model.refitPooled(parts, new Sample(panel, units), run);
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

  private void markUse(Cell cell) {
    boolean differenced = solver.sums().equations().effects().differenced();
    int[] units = routes.unitsOf(cell);
    for (int t = solver.firstEquation(dates.start(cell.regime()));
        t < dates.end(cell.regime());
        t++) {
      int period = coverage.panelPeriod(t);
      for (int unit : units) {
        if (coverage.taking(t)[unit]) {
          use[period][unit] = differenced ? Predictor.DIFFERENCE : Predictor.LEVEL;
          if (differenced && use[period - 1][unit] == Predictor.UNUSED) {
            use[period - 1][unit] = Predictor.LEVEL;
          }
        }
      }
    }
  }

  /** A variable's values in the rows used, and NaN elsewhere. */
  private double[][] used(Variable variable) {
    double[][] values = new double[use.length][panel.unitCount()];
    for (int period = 0; period < values.length; period++) {
      for (int unit = 0; unit < panel.unitCount(); unit++) {
        boolean unused = use[period][unit] == Predictor.UNUSED;
        values[period][unit] = unused ? Double.NaN : variable.get(period, unit);
      }
    }
    return values;
  }

  private FixedEffects removeEffects(double[][] values, Cell cell) {
    return FixedEffects.remove(
        values,
        coverage,
        routes.unitsOf(cell),
        dates.start(cell.regime()),
        dates.end(cell.regime()),
        effects);
  }

  private Variable demeaned(Variable variable) {
    double[][] values = used(variable);
    cells.forEach(cell -> removeEffects(values, cell));
    return variable.withValues(values);
  }

  private Equations demeanedEquations() {
    Panel within =
        panel
            .withOutcome(demeaned(panel.outcome()))
            .withModel(
                panel.regressors().stream().map(this::demeaned).toList(),
                panel.instruments().stream().map(this::demeaned).toList(),
                false);
    Effects left = solver.sums().equations().effects();
    return Equations.of(within, left, Regressors.of(within, left, null, null), coverage);
  }

  Levels levels() {
    Equations equations = refit.equations();
    int intercept = equations.regressors().intercept();
    double[][] residuals = used(panel.outcome());
    double[][] slopes = new double[cells.size()][];
    List<double[]> loadings = new ArrayList<>();
    List<double[]> factors = new ArrayList<>();
    for (int part = 0; part < slopes.length; part++) {
      double[] all =
          Origin.restored(
              equations,
              Arrays.copyOfRange(refit.point(part, 0), equations.breaking(), equations.outcome()));
      slopes[part] = Arrays.copyOfRange(all, intercept + 1, all.length);
      Cell cell = cells.get(part);
      subtract(residuals, cell, slopes[part], intercept < 0 ? 0 : all[intercept]);
      FixedEffects found = removeEffects(residuals, cell);
      double[][] ofUnits = new double[2][panel.unitCount()];
      double[][] ofPeriods = new double[2][panel.periodCount()];
      int[] units = routes.unitsOf(cell);
      for (int i = 0; i < units.length; i++) {
        ofUnits[0][units[i]] = 1;
        ofUnits[1][units[i]] = found.ofUnit()[i];
      }
      for (int t = dates.start(cell.regime()); t < dates.end(cell.regime()); t++) {
        double effect = found.ofPeriod()[t] + (intercept < 0 ? 0 : all[intercept]);
        ofPeriods[0][coverage.panelPeriod(t)] = Double.isNaN(effect) ? 0 : effect;
        ofPeriods[1][coverage.panelPeriod(t)] = 1;
      }
      for (int k = 0; k < (effects.differenced() ? 2 : 1); k++) {
        loadings.add(ofUnits[k]);
        factors.add(ofPeriods[k]);
      }
    }
    List<int[]> paths = new ArrayList<>();
    int[] classes = classes(paths);
    Predictor predictor =
        new Predictor(
            classes,
            paths.toArray(int[][]::new),
            slopes,
            loadings.toArray(double[][]::new),
            factors.toArray(double[][]::new),
            false,
            !effects.centred(),
            use);
    return new Levels(predictor, residuals);
  }

  private void subtract(double[][] residuals, Cell cell, double[] slopes, double intercept) {
    int[] units = routes.unitsOf(cell);
    for (int t = dates.start(cell.regime()); t < dates.end(cell.regime()); t++) {
      int period = coverage.panelPeriod(t);
      for (int unit : units) {
        residuals[period][unit] -= intercept;
        for (int j = 0; j < slopes.length; j++) {
          residuals[period][unit] -= slopes[j] * panel.regressors().get(j).get(period, unit);
        }
      }
    }
  }

  /** Numbers the distinct routes through the groups, and lists each one's part by period. */
  private int[] classes(List<int[]> paths) {
    Map<List<Integer>, Integer> numbers = new HashMap<>();
    int[] classes = new int[panel.unitCount()];
    for (int unit = 0; unit < classes.length; unit++) {
      int which = unit;
      List<Integer> route =
          IntStream.range(0, dates.regimes()).mapToObj(r -> routes.labelOf(r, which)).toList();
      if (!numbers.containsKey(route)) {
        numbers.put(route, paths.size());
        paths.add(pathOf(route));
      }
      classes[unit] = numbers.get(route);
    }
    return classes;
  }

  private int[] pathOf(List<Integer> route) {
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
        if (route.get(cell.regime()) == cell.label() && known) {
          path[coverage.panelPeriod(t)] = part;
        }
      }
    }
    return path;
  }
}
