package org.panelbreaks.fused;

import java.util.Arrays;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;

/**
 * {@link Moves} in which each lane also takes its own rows out of the normal equations, so that its
 * solution is the exact move of the estimate when those rows are left out. It repeats {@link Stage}
 * in every lane. Instruments destroy the symmetry; without them, each pair of mirrored entries is
 * one array.
 */
public final class LeaveOneOutMoves extends Moves {
  /** A pivot with less than this share left has lost over half its digits, and counts as zero. */
  private static final double VANISHED_SHARE = 1e-9;

  /** Minus what each lane adds to the current link. */
  private final double[][][] link;

  private final double[][][] message;
  private final boolean symmetric;

  /** By stage, row, column and lane. */
  private final double[][][][] joint;

  /** The same arrays by stage, column and row. */
  private final double[][][][] byColumn;

  private final double[][][] inverse;
  private final double[] skipped;
  private boolean anySkipped;
  private int nextStage;
  private boolean singular;

  public LeaveOneOutMoves(Chain chain, int width, boolean symmetric) {
    super(chain, width);
    this.symmetric = symmetric;
    link = square(shape.outcome());
    message = square(shape.size());
    skipped = new double[shape.width() * shape.width()];
    joint = new double[stageLinks.length][][][];
    byColumn = new double[stageLinks.length][][][];
    inverse = new double[stageLinks.length][][];
    // Only the upper factor is needed on the way back, so the stages share the other entries.
    double[][][] multipliers = new double[2 * shape.size()][][];
    Arrays.setAll(multipliers, r -> new double[Math.min(r, shape.size())][width]);
    for (int s = 0; s < joint.length; s++) {
      int free = stage(s).free;
      int side = stage(s).side - 1;
      inverse[s] = new double[free][width];
      joint[s] = new double[side][side][];
      byColumn[s] = new double[side][side][];
      for (int r = 0; r < side; r++) {
        for (int c = 0; c < side; c++) {
          joint[s][r][c] =
              c < Math.min(r, free)
                  ? multipliers[r][c]
                  : r < free ? new double[width] : message[r - free][c - free];
          byColumn[s][c][r] = joint[s][r][c];
        }
      }
    }
  }

  private double[][][] square(int side) {
    double[][][] entries = new double[side][side][];
    for (int a = 0; a < side; a++) {
      for (int b = 0; b < side; b++) {
        entries[a][b] = b < firstOwn(a, 0) ? entries[b][a] : new double[width];
      }
    }
    return entries;
  }

  /** A row's first column, from one on, that does not mirror another row's. */
  private int firstOwn(int row, int from) {
    return symmetric ? row : from;
  }

  /** The doubles that one lane takes. */
  public static long laneSize(Chain chain) {
    long rows = 3L * chain.shape().outcome();
    for (int link = 0; link < chain.length(); link++) {
      rows += chain.free(link);
    }
    return rows * (chain.shape().outcome() + 4);
  }

  @Override
  public void begin(int count) {
    super.begin(count);
    nextStage = 0;
    singular = false;
    for (double[][] row : message) {
      for (double[] entry : row) {
        Lanes.clear(entry, lanes);
      }
    }
  }

  @Override
  public double[][][] lostCurvature() {
    return link;
  }

  @Override
  public void skip(int index) {
    if (chain.free(index) > 0) {
      close(index);
    } else {
      Lanes.add(skipped, 1, chain.link(index), skipped.length);
      anySkipped = true;
    }
  }

  /** Adds the skipped links to every lane's message. */
  private void catchUp() {
    if (!anySkipped) {
      return;
    }
    int corner = shape.breaking() * (shape.width() + 1);
    for (int a = 0; a < message.length; a++) {
      for (int b = firstOwn(a, 0); b < message.length; b++) {
        Lanes.shift(message[a][b], skipped[corner + a * shape.width() + b], lanes);
      }
    }
    Arrays.fill(skipped, 0);
    anySkipped = false;
  }

  @Override
  public void close(int index) {
    catchUp();
    int x = shape.breaking();
    boolean jumps = chain.free(index) > 0;
    int from = jumps ? 0 : x;
    for (int a = from; a < link.length; a++) {
      for (int b = firstOwn(a, from); b < link.length; b++) {
        Lanes.shift(link[a][b], chain.link(index)[a * shape.width() + b], lanes);
      }
    }
    if (jumps) {
      assemble(stage(nextStage), joint[nextStage]);
    }
    for (int a = from; a < link.length; a++) {
      for (int b = firstOwn(a, from); b < link.length; b++) {
        if (a >= x && b >= x) {
          Lanes.add(message[a - x][b - x], 1, link[a][b], lanes);
        }
        Lanes.clear(link[a][b], lanes);
      }
    }
    if (jumps) {
      factor(nextStage++);
    }
    super.close(index);
  }

  @Override
  public double[][] finish() {
    catchUp();
    for (int a = 0; a < message.length; a++) {
      for (int b = firstOwn(a, 0); b < message.length; b++) {
        Lanes.copy(joint[nextStage][a][b], message[a][b], lanes);
      }
    }
    factor(nextStage);
    return super.finish();
  }

  @Override
  public boolean isSingular() {
    return singular;
  }

  /** Writes the message and the link's jump terms in the stage's variables. */
  private void assemble(Stage stage, double[][][] m) {
    int free = stage.free;
    int x = shape.breaking();
    for (int a = 0; a < free; a++) {
      for (int b = 0; b < message.length; b++) {
        if (b < free && b >= firstOwn(a, 0)) {
          set(m[a][b], 1, message[a][b], 1, both(a, b));
        }
        boolean tied = stage.tied[b] != 0;
        double[] row = a < x ? link[a][x + b] : null;
        set(m[a][free + b], tied ? 1 : -1, tied ? message[a][b] : both(a, b), -1, row);
        if (!symmetric) {
          double[] column = a < x ? link[x + b][a] : null;
          set(m[free + b][a], tied ? 1 : -1, tied ? message[b][a] : both(b, a), -1, column);
        }
      }
    }
    for (int a = 0; a < message.length; a++) {
      for (int b = firstOwn(a, 0); b < message.length; b++) {
        boolean looseRow = stage.tied[a] == 0;
        boolean looseColumn = stage.tied[b] == 0;
        if (looseRow || looseColumn) {
          double[] row = looseRow && a < x ? link[a][x + b] : null;
          set(message[a][b], 1, row, 1, looseColumn && b < x ? link[x + a][b] : null);
        }
        if (looseRow && looseColumn && both(a, b) != null) {
          Lanes.add(message[a][b], 1, both(a, b), lanes);
        }
      }
    }
  }

  /** The link's entry between two jumps; null unless both coefficients break. */
  private double[] both(int a, int b) {
    return Math.max(a, b) < shape.breaking() ? link[a][b] : null;
  }

  /** target = s * a + t * b, where a null array stands for zeros. */
  private void set(double[] target, double s, double[] a, double t, double[] b) {
    if (a != null && b != null) {
      Lanes.combine(target, s, a, t, b, lanes);
    } else if (a != null || b != null) {
      Lanes.scaled(target, a == null ? t : s, a == null ? b : a, lanes);
    } else {
      Lanes.clear(target, lanes);
    }
  }

  /** Row by row, so that each entry takes all its terms at once. */
  private void factor(int index) {
    Stage stage = stage(index);
    double[][][] m = joint[index];
    for (int r = 0; r < m.length; r++) {
      int solved = Math.min(r, stage.free);
      for (int j = 0; j < solved; j++) {
        if (!symmetric) {
          Slopes.subtractProducts(m[r][j], m[r], byColumn[index][j], j, lanes);
        }
        Lanes.product(m[r][j], symmetric ? m[j][r] : m[r][j], inverse[index][j], lanes);
      }
      for (int c = firstOwn(r, solved); c < m.length; c++) {
        Slopes.subtractProducts(m[r][c], m[r], byColumn[index][c], solved, lanes);
      }
      if (r < stage.free && stage.inverse[r] == 0) {
        Arrays.fill(inverse[index][r], 0);
        singular = true;
      } else if (r < stage.free) {
        double floor =
            Math.max(
                VANISHED_SHARE / stage.inverse[r], Cholesky.TOLERANCE * stage.reference[r] / 100);
        invert(m[r][r], inverse[index][r], floor);
      }
    }
  }

  private void invert(double[] pivots, double[] reciprocal, double floor) {
    for (int lane = 0; lane < lanes; lane++) {
      boolean kept = Math.abs(pivots[lane]) > floor;
      reciprocal[lane] = kept ? 1 / pivots[lane] : 0;
      singular |= !kept;
    }
  }

  @Override
  void subtract(
      int stage, int row, int from, int to, double[][] sources, int shift, double[] target) {
    double[][] factors = joint[stage][row];
    int c = from;
    for (; c + 1 < to; c += 2) {
      Lanes.lessProducts(
          target,
          target,
          factors[c],
          sources[c + shift],
          factors[c + 1],
          sources[c + 1 + shift],
          lanes);
    }
    if (c < to) {
      Lanes.subtractProduct(target, factors[c], sources[c + shift], lanes);
    }
  }

  @Override
  void divide(int stage, int row, double[] target, double fallback) {
    double[] reciprocal = inverse[stage][row];
    Lanes.multiply(target, reciprocal, lanes);
    for (int lane = 0; fallback != 0 && lane < lanes; lane++) {
      target[lane] += reciprocal[lane] == 0 ? fallback : 0;
    }
  }
}
