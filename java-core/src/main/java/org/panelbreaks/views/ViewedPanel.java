package org.panelbreaks.views;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.search.Partition;

/** A panel under one loss, ready to be fitted at any dates. */
public final class ViewedPanel {
  /** Rounding leaves about this share of a column's size where the effects absorb it. */
  static final double ROUNDING = 1e-13;

  private final UnitSource source;
  private final ViewData data;
  private final ViewLoss loss;
  private final Run run;
  private final double[] periodWeights;
  private final double[][] means;
  private final boolean uneven;
  private PeriodEffects periodEffects;

  /** Takes one pass, for each period's weighted means. */
  public ViewedPanel(UnitSource source, ViewData data, ViewLoss loss, Run run) {
    this.source = source;
    this.data = data;
    this.loss = loss;
    this.run = run;
    int periods = data.periods();
    int fields = data.fields().size();
    double[] sums =
        source.sum(
            (fields + 1) * periods + 1,
            (tile, into, inner) -> {
              try (Scratch scratch = Scratch.open(tile)) {
                addMeans(data, loss.over(tile, scratch), into);
              }
            },
            run);
    periodWeights = Arrays.copyOfRange(sums, fields * periods, sums.length - 1);
    means = data.effects().centred() ? new double[fields][periods] : null;
    for (int f = 0; means != null && f < fields; f++) {
      for (int t = 0; t < periods; t++) {
        means[f][t] = periodWeights[t] > 0 ? sums[f * periods + t] / periodWeights[t] : 0;
      }
    }
    UsableRows rows = loss.rows();
    boolean gaps = Indices.count(periods, t -> rows.count(t) % Math.max(1, rows.units()) != 0) > 0;
    uneven = means != null && !loss.series().isEmpty() && (gaps || sums[sums.length - 1] > 0);
  }

  private ViewedPanel(ViewedPanel other, ViewLoss loss) {
    source = other.source;
    data = other.data;
    run = other.run;
    periodWeights = other.periodWeights;
    means = other.means;
    uneven = other.uneven;
    this.loss = loss;
  }

  /** Adds the fields' weighted sums and the weights, by period, and counts weights that change. */
  private static void addMeans(ViewData data, TileView tile, double[] sums) {
    int periods = data.periods();
    int lanes = tile.lanes();
    double[][][] fields =
        data.effects().centred() ? ViewColumns.fields(data, tile, null) : new double[0][][];
    for (int s = 0; s < tile.steps(); s++) {
      double[] weights = tile.weights(s);
      for (int f = 0; f < fields.length; f++) {
        sums[f * periods + tile.period(s)] += Lanes.dot(fields[f][s], weights, lanes);
      }
      sums[sums.length - 1 - periods + tile.period(s)] += Grids.total(weights);
      sums[sums.length - 1] += Arrays.equals(weights, tile.weights(0)) ? 0 : 1;
    }
  }

  /** The same weights, with each unit's effects shifting at these dates. */
  public ViewedPanel shiftingAt(Partition dates) {
    return with(loss.withSeries(data.series(dates)));
  }

  /** The same weights under another filter or other series. */
  public ViewedPanel with(ViewLoss other) {
    return new ViewedPanel(this, other);
  }

  /** The regression with breaks in the slopes at these dates. */
  public ViewFit fit(Partition dates) {
    ViewColumns columns = columns(dates, 0);
    int size = columns.roles().size();
    int periods = data.periods();
    double[] sums = products(columns, uneven ? periods : 0);
    double[] products = pinned(Grids.mirrored(Arrays.copyOf(sums, size * size), size), size);
    double[] floors = floors(columns.roles(), products);
    if (!uneven) {
      return new ViewFit(this, columns, products, floors);
    }
    periodEffects = periodEffects == null ? new PeriodEffects(source, loss, run) : periodEffects;
    double[][] corrections = new double[size][];
    for (int a = 0; a < size; a++) {
      double[] own =
          Arrays.copyOfRange(sums, size * size + a * periods, size * size + (a + 1) * periods);
      corrections[a] = periodEffects.solve(own);
      for (int b = 0; b <= a; b++) {
        products[a * size + b] -= periodEffects.explained(own, corrections[a], corrections[b]);
      }
    }
    ViewColumns corrected = new ViewColumns(data, loss, dates, columns.roles(), means, corrections);
    return new ViewFit(this, corrected, Grids.mirrored(products, size), floors);
  }

  /**
   * The same regression with a dummy for each period, so that leaving out a cluster refits them.
   */
  ViewFit fitWithDummies(Partition dates) {
    ViewColumns columns = columns(dates, data.periods());
    int size = columns.roles().size();
    double[] products = pinned(Grids.mirrored(products(columns, 0), size), size);
    return new ViewFit(this, columns, products, floors(columns.roles(), products));
  }

  /** Adds each pinning row, in the regressor's column and in its column as an instrument. */
  private double[] pinned(double[] products, int size) {
    List<Field> fields = data.fields();
    for (int j : data.regressors().pinned()) {
      int[] columns = Indices.where(fields.size(), c -> fields.get(c).equals(fields.get(j)));
      for (int a : columns) {
        for (int b : columns) {
          products[a * size + b] += totalWeight() * Math.pow(fields.get(j).magnitude(), 2);
        }
      }
    }
    return products;
  }

  private ViewColumns columns(Partition dates, int dummies) {
    Regressors regressors = data.regressors();
    Roles roles =
        new Roles(
            regressors.size(),
            regressors.breaking(),
            data.instruments().size(),
            dummies,
            dates.breaks());
    Limits.requireMemory(
        2.0
            * Double.BYTES
            * roles.size()
            * run.threads()
            * (roles.size() * (double) Tile.WIDTH
                + (double) loss.rows().longest() * Math.min(Tile.WIDTH, loss.rows().units())),
        "A view with " + roles.size() + " columns",
        "Use fewer regressors, or set `breaking` or `max_breaks`.");
    return new ViewColumns(data, loss, dates, roles, means, null);
  }

  /** The columns' products, and then each one's with so many periods' dummies. */
  private double[] products(ViewColumns columns, int periods) {
    int size = columns.roles().size();
    return source.sum(
        size * (size + periods),
        (tile, sums, inner) -> {
          try (Scratch scratch = Scratch.open(tile)) {
            addProducts(columns.on(tile, scratch), periods, sums);
          }
        },
        run);
  }

  private static void addProducts(ViewedTile on, int periods, double[] sums) {
    double[][][] products = on.products();
    int size = products.length;
    for (int a = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        sums[a * size + b] += Grids.total(products[a][b]);
      }
    }
    BackwardLevels backward = periods == 0 ? null : new BackwardLevels(on, List.of());
    for (int s = on.loss().steps() - 1; backward != null && s >= 0; s--) {
      double[][] levels = backward.at(s);
      for (int a = 0; a < size; a++) {
        sums[size * size + a * periods + on.loss().period(s)] += Grids.total(levels[a]);
      }
    }
  }

  /** A break's columns are judged by the whole of the field that they copy. */
  private double[] floors(Roles roles, double[] products) {
    List<Field> fields = data.fields();
    double[] floors = new double[roles.withBreaks(roles.breaks() + 1).size()];
    for (int c = 0; c < roles.ofBreak(0); c++) {
      double noise = ROUNDING * (c < fields.size() ? fields.get(c).magnitude() : 1);
      floors[c] =
          TileView.DEPENDENT * products[c * (roles.size() + 1)] + noise * noise * totalWeight();
    }
    for (int c = roles.ofBreak(0); c < floors.length; c++) {
      floors[c] = floors[roles.copied((c - roles.ofBreak(0)) % roles.perBreak())];
    }
    return floors;
  }

  public UnitSource source() {
    return source;
  }

  public ViewData data() {
    return data;
  }

  public ViewLoss loss() {
    return loss;
  }

  public Run run() {
    return run;
  }

  double totalWeight() {
    return Grids.total(periodWeights);
  }

  /** Whether period effects are more than each period's means. */
  public boolean isUneven() {
    return uneven;
  }

  /** Each period's total weight where there are period effects; otherwise null. */
  public double[] periodWeights() {
    return means == null ? null : periodWeights;
  }
}
