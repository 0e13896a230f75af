package org.panelbreaks.benchmarks;

import java.util.List;
import org.panelbreaks.common.CommonBreaks;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;

/** Times the whole default fit beside one plain pass that forms the per-period cross-products. */
public final class OnePass {
  private final Panel panel;
  private Fit fit;
  private double[][][] products;

  private OnePass(Panel panel) {
    this.panel = panel;
  }

  /** Takes the numbers of units, periods and regressors. */
  public static void main(String[] args) {
    int units = Integer.parseInt(args[0]);
    new OnePass(Panels.common(units, Integer.parseInt(args[1]), Integer.parseInt(args[2])))
        .report();
  }

  private void report() {
    List<Runnable> jobs =
        List.of(() -> fit(1), () -> fit(2), this::pass, () -> Panels.sums(panel, Effects.UNIT));
    double[] seconds = Stopwatch.medians(5, 5, jobs);
    List<Integer> dates = fit.breaks().stream().map(Tables.Break::date).toList();
    System.out.printf(
        "{%s, %s, %s, %s}%n",
        Stopwatch.entry("one_thread", seconds[0], dates),
        Stopwatch.entry("two_threads", seconds[1], dates),
        Stopwatch.entry("plain", seconds[2], gapToCore()),
        Stopwatch.entry("tuned", seconds[3], null));
  }

  private void fit(int threads) {
    fit = CommonBreaks.withDefaults().fit(panel, Run.onThreads(threads), Detail.FULL);
  }

  /** Row by row, the lower triangle over the earlier levels and the differences. */
  private void pass() {
    int p = panel.regressors().size();
    double[] row = new double[2 * p + 1];
    double[][] before = new double[p + 1][];
    double[][] now = new double[p + 1][];
    products = new double[panel.periodCount()][row.length][row.length];
    for (int t = 1; t < products.length; t++) {
      for (int j = 0; j <= p; j++) {
        before[j] = (j < p ? panel.regressors().get(j) : panel.outcome()).at(t - 1);
        now[j] = (j < p ? panel.regressors().get(j) : panel.outcome()).at(t);
      }
      addPeriod(before, now, row, products[t]);
    }
  }

  private static void addPeriod(double[][] before, double[][] now, double[] row, double[][] sums) {
    int p = now.length - 1;
    for (int i = 0; i < now[0].length; i++) {
      for (int j = 0; j < p; j++) {
        row[j] = before[j][i];
      }
      for (int j = 0; j <= p; j++) {
        row[p + j] = now[j][i] - before[j][i];
      }
      for (int a = 0; a < row.length; a++) {
        for (int b = 0; b <= a; b++) {
          sums[a][b] += row[a] * row[b];
        }
      }
    }
  }

  /** The largest difference from the core's products, for each unit. */
  private double gapToCore() {
    CrossProducts sums = Panels.sums(panel, Effects.UNIT);
    double gap = 0;
    for (int t = 1; t < products.length; t++) {
      double[] core = sums.products(t, t + 1);
      for (int a = 0; a < products[t].length; a++) {
        for (int b = 0; b <= a; b++) {
          gap = Math.max(gap, Math.abs(core[a * products[t].length + b] - products[t][a][b]));
        }
      }
    }
    return gap / panel.unitCount();
  }
}
