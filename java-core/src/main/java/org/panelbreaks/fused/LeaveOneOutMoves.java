package org.panelbreaks.fused;

import java.util.Arrays;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;

/**
 * {@link Moves} in which each lane also takes its own rows out of the normal equations, so that its
 * solution is the exact move of the estimate when those rows are left out. It repeats {@link Stage}
 * in every lane, without symmetry, which instruments destroy.
 */
public final class LeaveOneOutMoves extends Moves {
  /** A pivot with less than this share left has lost over half its digits, and counts as zero. */
  private static final double VANISHED_SHARE = 1e-9;

  /** Minus what each lane adds to the current link. */
  private final double[][][] link;

  private final double[][][] message;
  private final double[][][][] joint;
  private final double[][][] inverse;
  private final double[] skipped;
  private boolean anySkipped;
  private int nextStage;
  private boolean singular;

  public LeaveOneOutMoves(Chain chain, int width) {
    super(chain, width);
    link = new double[shape.outcome()][shape.outcome()][width];
    message = new double[shape.size()][shape.size()][width];
    skipped = new double[shape.width() * shape.width()];
    joint = new double[stageLinks.length][][][];
    inverse = new double[stageLinks.length][][];
    double[][][] multipliers = new double[shape.size()][shape.size()][width];
    for (int s = 0; s < joint.length; s++) {
      int free = stage(s).free;
      int side = stage(s).side - 1;
      inverse[s] = new double[free][width];
      joint[s] = new double[side][side][];
      // Only the first rows are needed on the way back, so the stages share the others.
      for (int r = 0; r < side; r++) {
        for (int c = 0; c < side; c++) {
          joint[s][r][c] =
              r < free
                  ? new double[width]
                  : c < free ? multipliers[r - free][c] : message[r - free][c - free];
        }
      }
    }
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
      for (int b = 0; b < message.length; b++) {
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
      for (int b = from; b < link.length; b++) {
        Lanes.shift(link[a][b], chain.link(index)[a * shape.width() + b], lanes);
      }
    }
    if (jumps) {
      assemble(stage(nextStage), joint[nextStage]);
    }
    for (int a = from; a < link.length; a++) {
      for (int b = from; b < link.length; b++) {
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
      for (int b = 0; b < message.length; b++) {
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
    for (int a = 0; a < message.length; a++) {
      for (int b = 0; b < message.length; b++) {
        double[] old = message[a][b];
        double[] both = a < x && b < x ? link[a][b] : null;
        double[] row = a < x ? link[a][x + b] : null;
        double[] column = b < x ? link[x + a][b] : null;
        double ta = stage.tied[a];
        double tb = stage.tied[b];
        if (a < free && b < free) {
          start(m[a][b], 1, old);
          include(m[a][b], 1, both);
        }
        if (a < free) {
          start(m[a][free + b], tb, old);
          include(m[a][free + b], -1, row);
          include(m[a][free + b], tb - 1, both);
        }
        if (b < free) {
          start(m[free + a][b], ta, old);
          include(m[free + a][b], -1, column);
          include(m[free + a][b], ta - 1, both);
        }
        start(old, ta * tb, old);
        include(old, 1 - ta, row);
        include(old, 1 - tb, column);
        include(old, (1 - ta) * (1 - tb), both);
      }
    }
  }

  private void start(double[] target, double oneOrZero, double[] source) {
    if (oneOrZero == 0) {
      Lanes.clear(target, lanes);
    } else if (target != source) {
      Lanes.copy(target, source, lanes);
    }
  }

  private void include(double[] target, double factor, double[] source) {
    if (factor != 0 && source != null) {
      Lanes.add(target, factor, source, lanes);
    }
  }

  private void factor(int index) {
    Stage stage = stage(index);
    double[][][] m = joint[index];
    for (int j = 0; j < stage.free; j++) {
      double[] reciprocal = inverse[index][j];
      if (stage.inverse[j] == 0) {
        Arrays.fill(reciprocal, 0);
        singular = true;
      } else {
        double floor =
            Math.max(
                VANISHED_SHARE / stage.inverse[j], Cholesky.TOLERANCE * stage.reference[j] / 100);
        invert(m[j][j], reciprocal, floor);
      }
      for (int r = j + 1; r < m.length; r++) {
        Lanes.multiply(m[r][j], reciprocal, lanes);
        for (int c = j + 1; c < m.length; c++) {
          Lanes.subtractProduct(m[r][c], m[r][j], m[j][c], lanes);
        }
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
    for (int c = from; c < to; c++) {
      Lanes.subtractProduct(target, joint[stage][row][c], sources[c + shift], lanes);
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
