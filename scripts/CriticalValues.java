import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.panelbreaks.numerics.Rng;

/**
 * Simulates the limits of Bai and Perron's statistics, and writes their quantiles.
 *
 * <p>A draw is a random walk in q dimensions. A stretch scores the squared length of its step, over
 * its number of points. supF(s) is the best total of s + 1 stretches, less the whole walk's score,
 * over s. One walk serves every q, trimming and number of breaks.
 */
public final class CriticalValues {
  /** As in Bai and Perron's tables, which a finer grid overshoots. */
  private static final int POINTS = 1000;

  /** All that a trimming of 0.05 has room for. */
  private static final int MOST_BREAKS = 19;

  private static final int[] DIMENSIONS = {1, 2, 3, 5, 7, 10, 14, 20};
  private static final int[] SHORTEST = {5, 20, 50, 75, 100, 150, 200, 250, 350};
  private static final double[] TAILS = {0.99, 0.9, 0.7, 0.5, 0.25, 0.1, 0.05, 0.025, 0.01, 0.0025};

  /** Gives the 5% quantile a standard error of 0.5%. */
  private static final int DRAWS = 50_000;

  /** Above this q the statistics vary so much less that two fifths of the draws do as well. */
  private static final int LOW_DIMENSIONS = 3;

  /** supF(1) needs no search, and its far tail gives F(l+1|l) its values. */
  private static final int MORE_FOR_ONE_BREAK = 10;

  /** Trimmings that are no multiple of 0.05 are the dearest and the least used. */
  private static final int FEWER_FOR_RARE_TRIMMINGS = 5;

  private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED;
  private static final int ROOM = POINTS + 1 + FLOATS.length();

  /** Below any total, for a start that leaves too short a stretch. */
  private static final float BARRED = -1e9f;

  private final float[][] walk = new float[DIMENSIONS[DIMENSIONS.length - 1]][ROOM];
  private final float[] reciprocals = new float[2 * ROOM];
  private final float[] squares = new float[ROOM];
  private final float[] scores = new float[ROOM];

  /** By q, trimming, number of breaks and end: the best total up to that end. */
  private final float[][][][] best =
      new float[DIMENSIONS.length][SHORTEST.length][MOST_BREAKS + 1][ROOM];

  /** By q, trimming, number of breaks less one, and draw. */
  private final float[][][][] supF = new float[DIMENSIONS.length][SHORTEST.length][][];

  private CriticalValues() {
    for (int back = 0; back < POINTS; back++) {
      reciprocals[back] = 1f / (POINTS - back);
    }
    for (int d = 0; d < DIMENSIONS.length; d++) {
      for (int h = 0; h < SHORTEST.length; h++) {
        supF[d][h] = new float[breaks(h)][searches(d, h)];
        supF[d][h][0] = new float[draws(d) * MORE_FOR_ONE_BREAK];
      }
    }
  }

  /** Takes the file to write. */
  public static void main(String[] arguments) throws IOException {
    CriticalValues simulation = new CriticalValues();
    for (int draw = 0; draw < DRAWS * MORE_FOR_ONE_BREAK; draw++) {
      simulation.drawWalk(draw);
      simulation.splitOnce(draw);
      if (draw < DRAWS) {
        simulation.search(draw);
      }
    }
    Files.write(Path.of(arguments[0]), simulation.table());
  }

  private static int breaks(int h) {
    return Math.min(MOST_BREAKS, POINTS / SHORTEST[h] - 1);
  }

  private static int draws(int d) {
    return DIMENSIONS[d] <= LOW_DIMENSIONS ? DRAWS : 2 * DRAWS / 5;
  }

  private static int searches(int d, int h) {
    return SHORTEST[h] % (POINTS / 20) == 0 ? draws(d) : draws(d) / FEWER_FOR_RARE_TRIMMINGS;
  }

  private void drawWalk(int draw) {
    Rng rng = Rng.of(0, draw);
    for (int d = 0, k = 0; d < DIMENSIONS.length && draw < supF[d][0][0].length; d++) {
      for (; k < DIMENSIONS[d]; k++) {
        for (int t = 1; t <= POINTS; t++) {
          walk[k][t] = walk[k][t - 1] + (float) rng.normal();
        }
      }
    }
  }

  private void splitOnce(int draw) {
    Arrays.fill(squares, 0);
    for (int d = 0, k = 0; d < DIMENSIONS.length && draw < supF[d][0][0].length; d++) {
      for (; k < DIMENSIONS[d]; k++) {
        for (int t = 1; t < POINTS; t++) {
          float bridge = walk[k][t] - walk[k][POINTS] * t * (1f / POINTS);
          squares[t] += bridge * bridge;
        }
      }
      float most = 0;
      for (int h = SHORTEST.length - 1, t = POINTS / 2; h >= 0; h--) {
        for (; t >= SHORTEST[h]; t--) {
          float fall = Math.max(squares[t], squares[POINTS - t]) * POINTS / (t * (POINTS - t));
          most = fall > most ? fall : most;
        }
        supF[d][h][0][draw] = most;
      }
    }
  }

  private void search(int draw) {
    for (int end = 1; end <= POINTS; end++) {
      Arrays.fill(squares, 0);
      for (int d = 0, k = 0; d < DIMENSIONS.length && draw < draws(d); d++) {
        for (; k < DIMENSIONS[d]; k++) {
          addSquares(walk[k], end);
        }
        score(end);
        for (int h = 0; h < SHORTEST.length; h++) {
          if (draw < searches(d, h) && (end <= POINTS - SHORTEST[h] || end == POINTS)) {
            reach(best[d][h], end, h);
            for (int s = 2; end == POINTS && s <= breaks(h); s++) {
              supF[d][h][s - 1][draw] = (best[d][h][s][end] - scores[0]) / s;
            }
          }
        }
      }
    }
  }

  private void addSquares(float[] path, int end) {
    for (int start = 0; start < end; start += FLOATS.length()) {
      FloatVector step = FloatVector.fromArray(FLOATS, path, start).sub(path[end]);
      step.mul(step).add(FloatVector.fromArray(FLOATS, squares, start)).intoArray(squares, start);
    }
  }

  private void score(int end) {
    for (int start = 0; start < end; start += FLOATS.length()) {
      FloatVector.fromArray(FLOATS, squares, start)
          .mul(FloatVector.fromArray(FLOATS, reciprocals, POINTS - end + start))
          .intoArray(scores, start);
    }
  }

  /** Trimmings come in rising order, so each may bar more of the latest starts for good. */
  private void reach(float[][] totals, int end, int h) {
    int last = end - SHORTEST[h];
    if (last < 0) {
      return;
    }
    totals[0][end] = scores[0];
    Arrays.fill(scores, last + 1, last + 1 + FLOATS.length(), BARRED);
    int most = Math.min(end == POINTS ? breaks(h) : breaks(h) - 1, last / SHORTEST[h]);
    for (int s = 1; s <= most; s++) {
      totals[s][end] = largestSum(totals[s - 1], s * SHORTEST[h], last);
    }
  }

  /** Positive floats are ordered as their bits are, and the maximum of integers is much quicker. */
  private float largestSum(float[] totals, int first, int last) {
    IntVector most = FloatVector.zero(FLOATS).reinterpretAsInts();
    for (int start = first; start <= last; start += FLOATS.length()) {
      FloatVector before = FloatVector.fromArray(FLOATS, totals, start);
      most = most.max(before.add(FloatVector.fromArray(FLOATS, scores, start)).reinterpretAsInts());
    }
    return Float.intBitsToFloat(most.reduceLanes(VectorOperators.MAX));
  }

  private List<String> table() {
    List<String> lines = new ArrayList<>();
    StringBuilder header = new StringBuilder("test q trimming breaks");
    Arrays.stream(TAILS).forEach(tail -> header.append(' ').append(tail));
    lines.add(header.toString());
    for (int d = 0; d < DIMENSIONS.length; d++) {
      for (int h = 0; h < SHORTEST.length; h++) {
        addRows(lines, d, h);
      }
    }
    return lines;
  }

  /**
   * The double maxima follow supF(1) closely, so they take its correction from its further draws.
   */
  private void addRows(List<String> lines, int d, int h) {
    float[][] own = supF[d][h];
    int draws = searches(d, h);
    double[] precise = quantiles(own[0], own[0].length);
    double[] rough = quantiles(own[0], draws);
    float[][] largest = new float[TAILS.length + 1][draws];
    for (int s = 1; s <= own.length; s++) {
      double[] values = quantiles(own[s - 1], draws);
      double[] plain = raise(largest[TAILS.length], own[s - 1], 1);
      double[] weighted = new double[TAILS.length];
      for (int k = 0; k < TAILS.length; k++) {
        plain[k] *= precise[k] / rough[k];
        weighted[k] =
            raise(largest[k], own[s - 1], rough[k] / values[k])[k] * precise[k] / rough[k];
      }
      String key = DIMENSIONS[d] + " " + (double) SHORTEST[h] / POINTS + " " + s;
      lines.add(row("supf " + key, s == 1 ? precise : values));
      if (s > 1) {
        lines.add(row("udmax " + key, plain));
        lines.add(row("wdmax " + key, weighted));
      }
    }
  }

  private static double[] raise(float[] largest, float[] values, double weight) {
    for (int draw = 0; draw < largest.length; draw++) {
      largest[draw] = Math.max(largest[draw], (float) (weight * values[draw]));
    }
    return quantiles(largest, largest.length);
  }

  private static double[] quantiles(float[] values, int draws) {
    float[] sorted = Arrays.copyOf(values, draws);
    Arrays.sort(sorted);
    return Arrays.stream(TAILS).map(tail -> sorted[(int) Math.round((1 - tail) * draws)]).toArray();
  }

  private static String row(String key, double[] values) {
    StringBuilder row = new StringBuilder(key);
    Arrays.stream(values).forEach(value -> row.append(String.format(Locale.ROOT, " %.4g", value)));
    return row.toString();
  }
}
