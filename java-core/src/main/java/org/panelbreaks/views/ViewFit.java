package org.panelbreaks.views;

import java.util.Arrays;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;

/** A view's regression at given dates. */
public final class ViewFit {
  /** Multiplications that period dummies may cost: a tenth of a second's worth. */
  private static final double MOST_DUMMY_WORK = 1e8;

  private final ViewedPanel panel;
  private final ViewColumns columns;
  private final double[] products;
  private final double[] floors;
  private final TwoStage stage;
  private final double[] slopes;
  private final double[] residual;

  ViewFit(ViewedPanel panel, ViewColumns columns, double[] products, double[] floors) {
    this.panel = panel;
    this.columns = columns;
    this.products = products;
    this.floors = floors;
    Roles roles = columns.roles();
    stage = new TwoStage(products, roles, floors);
    residual = stage.solve(productsOf(roles.outcome()));
    slopes = stage.slopes(residual);
    Lanes.scale(residual, -1, residual.length);
    residual[roles.outcome()] = 1;
  }

  /** Estimates the view at these dates, and fits it there. */
  public static ViewFit of(UnitSource source, ViewData data, View view, Partition dates, Run run) {
    ViewLoss loss = data.loss(view.transform(), view.shifting() ? dates : data.none());
    ViewFit fit = new ViewedPanel(source, data, loss, run).fit(dates);
    return view.transform() == Transform.EFFICIENT ? EfficientView.from(fit) : fit;
  }

  /**
   * The same fit with period effects as dummies, where they are more than means and it is cheap.
   */
  ViewFit withDummiesIfCheap() {
    UsableRows rows = columns.loss().rows();
    double size = roles().size() + rows.periods();
    double work = size * size * (rows.usedRows() + size * (rows.clusters() + rows.periods()) / 3);
    return panel.isUneven() && work < MOST_DUMMY_WORK ? panel.fitWithDummies(dates()) : this;
  }

  public ViewedPanel panel() {
    return panel;
  }

  public ViewColumns columns() {
    return columns;
  }

  public ViewData data() {
    return columns.data();
  }

  public Roles roles() {
    return columns.roles();
  }

  public Partition dates() {
    return columns.dates();
  }

  public TwoStage stage() {
    return stage;
  }

  public boolean isIdentified() {
    return stage.identifiesFrom(0);
  }

  /** Whether the residuals are lost in rounding. */
  public boolean isExact() {
    return loss() <= ViewedPanel.ROUNDING * productsOf(roles().outcome())[roles().outcome()];
  }

  /** The first regime's slopes in the solver's order, and then each break's jumps. */
  public double[] slopes() {
    return slopes;
  }

  /** A regressor's slope in a regime. */
  public double slope(int regime, int regressor) {
    double slope = slopes[regressor];
    for (int b = 0; b < regime && regressor < roles().breaking(); b++) {
      slope += slopes[roles().jump(b, regressor)];
    }
    return slope;
  }

  /** The weights by column that make the residual. */
  public double[] residual() {
    return residual;
  }

  /** The residual's product with each column. */
  public double[] moments() {
    double[] moments = new double[residual.length];
    Arrays.setAll(moments, c -> Lanes.dot(productsOf(c), residual, residual.length));
    return moments;
  }

  /** The sum of the units' losses. */
  public double loss() {
    return Math.max(0, Lanes.dot(moments(), residual, residual.length));
  }

  /** The row-major products of the columns. The array is shared. */
  public double[] products() {
    return products;
  }

  public double[] productsOf(int column) {
    int size = roles().size();
    return Arrays.copyOfRange(products, column * size, (column + 1) * size);
  }

  /** By column, with those of one more break: the sum of squares that is rounding error. */
  public double[] floors() {
    return floors;
  }

  /** Keeps the residuals in levels, the units' effects still in them, by step and lane. */
  public Kept<double[][]> keepResiduals() {
    ViewColumns own = columns;
    double[] weights = residual;
    return panel
        .source()
        .keep(
            (tile, inner) -> {
              try (Scratch scratch = Scratch.open(tile)) {
                return Grids.copy(own.levels(own.loss().over(tile, scratch), weights));
              }
            },
            panel.run());
  }
}
