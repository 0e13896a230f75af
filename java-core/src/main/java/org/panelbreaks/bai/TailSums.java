package org.panelbreaks.bai;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.Grids;

/**
 * The sums where each unit's effects hold through all regimes. A regressor's tail is its values
 * from a date on. The product of two tails is that of their common rows, less what the effects
 * explain of it. Where units differ in their rows, period effects are solved for once, exactly.
 */
final class TailSums implements StretchSums {
  private final UnitSource source;
  private final Kept<RootRows> rows;
  private final Run run;
  private final Places places;

  /** By date and pair of regressors. */
  private final double[] own;

  /** By pair of tails, what the effects explain; null without effects of the units' own. */
  private final double[][] explained;

  private final Cholesky dummies;

  /** By tail, its products with the orthonormalised period dummies. */
  private final double[][] onDummies;

  /** The order of the tails: the breaking regressors by date, the others whole, any dummies. */
  private record Places(int periods, int breaking, int regressors, int dummies)
      implements Serializable {
    int of(int date, int f) {
      return f < breaking ? date * breaking + f : periods * breaking + f - breaking;
    }

    int tails() {
      return of(0, regressors);
    }

    int size() {
      return tails() + dummies;
    }
  }

  TailSums(TestedModel model) {
    source = model.source();
    rows = model.rows();
    run = model.run();
    int periods = model.periods();
    int count = model.regressors();
    places = new Places(periods, model.breaking(), count, model.isUneven() ? periods : 0);
    Kept<RootRows> kept = rows;
    own =
        source.sum(
            (periods + 1) * count * count, (tile, sums, inner) -> addOwn(kept.of(tile), sums), run);
    for (int e = periods * count * count - 1; e >= 0; e--) {
      own[e] += own[e + count * count];
    }
    explained = model.series() == 0 ? null : explainedByUnits();
    dummies = places.dummies() == 0 ? null : factorDummies(model.periodWeights());
    onDummies = new double[dummies == null ? 0 : places.tails()][];
    for (int a = 0; a < onDummies.length; a++) {
      run.checkCancelled();
      // The regressors are centred, so only the units' effects tie them to the dummies.
      onDummies[a] =
          Arrays.stream(explained[a], places.tails(), places.size()).map(v -> -v).toArray();
      dummies.forward(onDummies[a]);
      for (int b = 0; b <= a; b++) {
        explained[a][b] += Lanes.dot(onDummies[a], onDummies[b], periods);
        explained[b][a] = explained[a][b];
      }
    }
  }

  private static void addOwn(RootRows rows, double[] sums) {
    double[][] columns = new double[rows.fields().length - 1][];
    for (int s = 0; s < rows.steps(); s++) {
      for (int f = 0; f < columns.length; f++) {
        columns[f] = rows.fields()[f][s];
      }
      Dots.addPairs(
          sums, rows.periods()[s] * columns.length * columns.length, columns, columns[0].length);
    }
  }

  private double[][] explainedByUnits() {
    Places at = places;
    Kept<RootRows> kept = rows;
    int size = at.size();
    Limits.requireMemory(
        (2.0 + run.threads()) * Double.BYTES * size * size,
        "Testing " + at.periods() + " periods for breaks in " + at.breaking() + " regressors",
        "Name fewer regressors in `breaking`, or use longer periods.");
    double[] sums =
        source.sum(
            size * (size + 1) / 2,
            (tile, into, inner) -> addExplained(kept.of(tile), tile.lanes(), at, into),
            run);
    double[][] square = new double[size][size];
    for (int a = 0, pair = 0; a < size; a++) {
      for (int b = 0; b <= a; b++, pair++) {
        square[a][b] = sums[pair];
        square[b][a] = sums[pair];
      }
    }
    for (int a = (at.periods() - 1) * at.breaking() - 1; a >= 0; a--) {
      Lanes.add(square[a], 1, square[a + at.breaking()], size);
    }
    for (double[] row : square) {
      for (int b = (at.periods() - 1) * at.breaking() - 1; b >= 0; b--) {
        row[b] += row[b + at.breaking()];
      }
    }
    return square;
  }

  /** Adds the products of the loadings of single periods' columns, which the tails then sum. */
  private static void addExplained(RootRows rows, int lanes, Places at, double[] sums) {
    for (double[][] series : rows.basis()) {
      double[][] loadings = new double[at.size()][];
      for (int s = 0; s < rows.steps(); s++) {
        for (int f = 0; f < at.regressors() + Math.min(1, at.dummies()); f++) {
          int place =
              f < at.regressors() ? at.of(rows.periods()[s], f) : at.tails() + rows.periods()[s];
          loadings[place] = loadings[place] == null ? new double[lanes] : loadings[place];
          Lanes.addProduct(
              loadings[place],
              series[s],
              f < at.regressors() ? rows.fields()[f][s] : rows.roots()[s],
              lanes);
        }
      }
      for (int a = 0; a < loadings.length; a++) {
        for (int b = 0; loadings[a] != null && b <= a; b++) {
          sums[a * (a + 1) / 2 + b] +=
              loadings[b] == null ? 0 : Lanes.dot(loadings[a], loadings[b], lanes);
        }
      }
    }
  }

  private Cholesky factorDummies(double[] weights) {
    int periods = places.periods();
    double[] products = new double[periods * periods];
    Arrays.setAll(
        products,
        e ->
            (e % (periods + 1) == 0 ? weights[e / periods] : 0)
                - explained[places.tails() + e / periods][places.tails() + e % periods]);
    return Cholesky.above(
        products,
        periods,
        Arrays.stream(weights).map(weight -> Cholesky.TOLERANCE * weight).toArray());
  }

  @Override
  public OfOutcome of(Kept<double[][]> outcome, SignFlips.Bundles bundles) {
    int periods = places.periods();
    int count = places.regressors();
    int width = bundles == null ? 1 : bundles.count();
    Kept<RootRows> kept = rows;
    double[] sums =
        source.sum(
            (periods + 1) * (count + 1) * width + 1,
            (tile, into, inner) -> addScores(tile, kept.of(tile), outcome.of(tile), bundles, into),
            run);
    double[][] scores = new double[(periods + 1) * (count + 1)][];
    for (int e = scores.length - 1; e >= 0; e--) {
      scores[e] = Arrays.copyOfRange(sums, e * width, (e + 1) * width);
      if (e % (count + 1) < count && e < periods * (count + 1)) {
        Lanes.add(scores[e], 1, scores[e + count + 1], width);
      }
    }
    for (int bundle = 0; dummies != null && bundle < width; bundle++) {
      takeOutDummies(scores, bundle);
    }
    return new OfOutcome(scores, new double[] {sums[sums.length - 1]});
  }

  /** By period: the projected outcome's products with each regressor and with the dummy. */
  private static void addScores(
      Tile tile, RootRows rows, double[][] outcome, SignFlips.Bundles bundles, double[] sums) {
    int lanes = tile.lanes();
    int width = bundles == null ? 1 : bundles.count();
    int[] bundleOf = bundles == null ? new int[lanes] : bundles.of(tile);
    double[][] projected = Grids.projected(Grids.copy(outcome), rows.basis(), lanes);
    int fields = rows.fields().length;
    for (int s = 0; s < rows.steps(); s++) {
      sums[sums.length - 1] += Lanes.dot(projected[s], projected[s], lanes);
      for (int f = 0; f < fields; f++) {
        double[] column = f < fields - 1 ? rows.fields()[f][s] : rows.roots()[s];
        int offset = (rows.periods()[s] * fields + f) * width;
        for (int lane = 0; lane < lanes; lane++) {
          sums[offset + bundleOf[lane]] += column[lane] * projected[s][lane];
        }
      }
    }
  }

  private void takeOutDummies(double[][] scores, int bundle) {
    int count = places.regressors();
    double[] effects = new double[places.periods()];
    Arrays.setAll(effects, t -> scores[t * (count + 1) + count][bundle]);
    dummies.forward(effects);
    for (int t = 0; t < effects.length; t++) {
      for (int f = 0; f < (t == 0 ? count : places.breaking()); f++) {
        scores[t * (count + 1) + f][bundle] -=
            Lanes.dot(onDummies[places.of(t, f)], effects, effects.length);
      }
    }
  }

  @Override
  public double own(int from, int to, int f, int g) {
    int count = places.regressors();
    return own[(from * count + f) * count + g] - own[(to * count + f) * count + g];
  }

  @Override
  public double score(IntToDoubleFunction entries, int from, int to, int f) {
    int stride = places.regressors() + 1;
    return entries.applyAsDouble(from * stride + f) - entries.applyAsDouble(to * stride + f);
  }

  @Override
  public double square(double[] squares, int from, int to) {
    return from == 0 ? squares[0] : 0;
  }

  @Override
  public boolean ties() {
    return explained != null;
  }

  @Override
  public double product(Partition dates, int regime, int f, int otherRegime, int g) {
    return ofTails(dates.start(regime), f, dates.start(otherRegime), g);
  }

  /** The product of two tails. One of a regressor that does not break must start at 0. */
  double ofTails(int date, int f, int otherDate, int g) {
    int count = places.regressors();
    double common = own[(Math.max(date, otherDate) * count + f) * count + g];
    return explained == null
        ? common
        : common - explained[places.of(date, f)][places.of(otherDate, g)];
  }
}
