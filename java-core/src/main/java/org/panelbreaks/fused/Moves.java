package org.panelbreaks.fused;

import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.numerics.Lanes;

/**
 * Solves a {@link Chain}'s normal equations for many right-hand sides at once, one in each lane.
 * With a cluster's score in a lane, the solution is that cluster's influence on the estimate.
 *
 * <p>A <em>segment</em> is a run of links with no jump inside. The results are <em>outputs</em>:
 * for each segment, its coefficients and then the jump into it.
 */
public class Moves {
  /** A probe of size one leaves rounding errors far below this in the outputs that it misses. */
  private static final double NEGLIGIBLE = 1e-6;

  final Chain chain;
  final Shape shape;
  final int width;

  /** The link at which each stage eliminates; the last is the chain's length. */
  final int[] stageLinks;

  int lanes;
  private final double[][] score;
  private final double[][] carry;
  private final double[][][] solved;
  private final double[][] outputs;
  private final double[] scales;
  private int nextStage;

  /** Makes room for up to {@code width} lanes. */
  public Moves(Chain chain, int width) {
    this.chain = chain;
    this.width = width;
    shape = chain.shape();
    List<Integer> found = new ArrayList<>();
    scales = new double[shape.size()];
    for (int link = 0; link < chain.length(); link++) {
      if (chain.free(link) > 0) {
        found.add(link);
      }
      for (int j = 0; j < scales.length; j++) {
        scales[j] += chain.link(link)[(shape.breaking() + j) * (shape.width() + 1)];
      }
    }
    for (int j = 0; j < scales.length; j++) {
      scales[j] = scales[j] > 0 ? Math.sqrt(scales[j]) : 1;
    }
    found.add(chain.length());
    stageLinks = found.stream().mapToInt(link -> link).toArray();
    score = new double[shape.outcome()][width];
    carry = new double[shape.size()][width];
    solved = new double[stageLinks.length][][];
    for (int s = 0; s < solved.length; s++) {
      solved[s] = new double[stage(s).free][width];
    }
    outputs = new double[stageLinks.length * shape.outcome()][width];
  }

  /** The place of a segment's coefficient among the outputs. */
  public static int coefficient(Shape shape, int segment, int index) {
    return segment * shape.outcome() + index;
  }

  /** The place among the outputs of a coefficient's jump into a segment. */
  public static int jump(Shape shape, int segment, int index) {
    return segment * shape.outcome() + shape.size() + index;
  }

  /** What {@link #finish} returned. */
  public final double[][] outputs() {
    return outputs;
  }

  public final int links() {
    return chain.length();
  }

  final Stage stage(int index) {
    return chain.stage(stageLinks[index]);
  }

  /** Starts on this many lanes. Links must then be closed in order. */
  public void begin(int count) {
    lanes = count;
    nextStage = 0;
    for (double[] row : carry) {
      Lanes.clear(row, lanes);
    }
  }

  /** The current link's right-hand sides, by variable and lane, to be added to. */
  public final double[][] scores() {
    return score;
  }

  /** Minus what each lane adds to the current link's matrix, to be added to; null if not needed. */
  public double[][][] lostCurvature() {
    return null;
  }

  /** Ends a link to which no lane has added anything. That is free unless something jumps there. */
  public void skip(int link) {
    if (chain.free(link) > 0) {
      close(link);
    }
  }

  /** Ends a link. */
  public void close(int link) {
    int x = shape.breaking();
    if (chain.free(link) > 0) {
      Stage stage = stage(nextStage);
      for (int j = 0; j < stage.free; j++) {
        Lanes.copy(solved[nextStage][j], carry[j], lanes);
        if (j < x) {
          Lanes.add(solved[nextStage][j], -1, score[j], lanes);
        }
        if (stage.tied[j] == 0) {
          Lanes.clear(carry[j], lanes);
          if (j < x) {
            Lanes.copy(carry[j], score[j], lanes);
          }
        }
      }
    }
    for (int a = 0; a < score.length; a++) {
      if (a >= x) {
        Lanes.add(carry[a - x], 1, score[a], lanes);
      }
      Lanes.clear(score[a], lanes);
    }
    if (chain.free(link) > 0) {
      eliminate(nextStage++);
    }
  }

  /** Solves, once every link is closed. The arrays are overwritten by the next call. */
  public double[][] finish() {
    eliminateLast();
    substitute(false);
    return outputs;
  }

  /** Ends the way forward, and gives the eliminated right-hand sides by stage, pivot and lane. */
  final double[][][] eliminateLast() {
    for (int j = 0; j < carry.length; j++) {
      Lanes.copy(solved[nextStage][j], carry[j], lanes);
    }
    eliminate(nextStage);
    return solved;
  }

  /** Passes over the stages before a link, where all is zero, and counts them. Call it first. */
  final int skipTo(int link) {
    while (stageLinks[nextStage] < link) {
      nextStage++;
    }
    return nextStage;
  }

  /** Whether leaving out some lane's rows loses a coefficient. */
  public boolean isSingular() {
    return false;
  }

  /** Marks the outputs that the chain itself leaves undetermined. */
  public static boolean[] undetermined(Chain chain) {
    Moves moves = new Moves(chain, 1);
    moves.begin(1);
    return moves.undetermined();
  }

  /** Marks the outputs that some lane's equations leave undetermined. Call it last. */
  public boolean[] undetermined() {
    for (double[][] stage : solved) {
      for (double[] row : stage) {
        Lanes.clear(row, lanes);
      }
    }
    substitute(true);
    return moved();
  }

  /** Marks the outputs that a probe of size one has moved in some lane. */
  final boolean[] moved() {
    boolean[] marks = new boolean[outputs.length];
    for (int o = 0; o < marks.length; o++) {
      double scale = scales[o % shape.outcome() % shape.size()];
      for (int lane = 0; lane < lanes; lane++) {
        marks[o] |= Math.abs(outputs[o][lane]) * scale > NEGLIGIBLE;
      }
    }
    return marks;
  }

  /** Irrational sizes keep two undetermined directions from cancelling. */
  static double probeSize(int stage, int variable) {
    return 1 + Math.sqrt(2.1 + 7 * stage + variable) % 1;
  }

  /** target -= factor(row, c) * sources[c + shift], for each column c from one up to another. */
  void subtract(
      int stage, int row, int from, int to, double[][] sources, int shift, double[] target) {
    Stage factors = stage(stage);
    double[] joint = factors.joint;
    int at = row * factors.side;
    int c = from;
    for (; c + 2 < to; c += 3) {
      subtractThree(
          target,
          joint,
          at + c,
          sources[c + shift],
          sources[c + shift + 1],
          sources[c + shift + 2]);
    }
    for (; c < to; c++) {
      Lanes.add(target, -joint[at + c], sources[c + shift], lanes);
    }
  }

  /** One store for three terms: the most that the JIT still turns into vector instructions. */
  private void subtractThree(
      double[] target, double[] joint, int at, double[] a, double[] b, double[] c) {
    double fa = joint[at];
    double fb = joint[at + 1];
    double fc = joint[at + 2];
    int count = lanes;
    for (int i = 0; i < count; i++) {
      target[i] = target[i] - fa * a[i] - fb * b[i] - fc * c[i];
    }
  }

  /** Divides by a pivot, and gives {@code fallback} where there is none. */
  void divide(int stage, int row, double[] target, double fallback) {
    double inverse = stage(stage).inverse[row];
    Lanes.scale(target, inverse, lanes);
    if (inverse == 0) {
      Lanes.shift(target, fallback, lanes);
    }
  }

  private void eliminate(int index) {
    Stage stage = stage(index);
    double[][] rows = solved[index];
    for (int from = 0; from < stage.free; from += WideElimination.CACHED_ROWS) {
      int to = Math.min(stage.free, from + WideElimination.CACHED_ROWS);
      for (int r = from + 1; r < stage.side - 1; r++) {
        double[] target = r < stage.free ? rows[r] : carry[r - stage.free];
        subtract(index, r, from, Math.min(r, to), rows, 0, target);
      }
    }
  }

  /**
   * With {@code probe}, each undetermined variable gets a value, which shows what moves with it.
   */
  private void substitute(boolean probe) {
    int last = stageLinks.length - 1;
    for (int index = last; index >= 0; index--) {
      Stage stage = stage(index);
      double[][] w = solved[index];
      int next = coefficient(shape, index + 1, 0);
      for (int j = stage.free - 1; j >= 0; j--) {
        subtract(index, j, j + 1, stage.free, w, 0, w[j]);
        subtract(index, j, stage.free, stage.side - 1, outputs, next - stage.free, w[j]);
        divide(index, j, w[j], probe ? probeSize(index, j) / scales[j] : 0);
      }
      for (int j = 0; j < shape.size(); j++) {
        double[] before = outputs[coefficient(shape, index, j)];
        Lanes.copy(before, j < stage.free ? w[j] : outputs[next + j], lanes);
        if (index < last && j < stage.free) {
          Lanes.add(before, stage.tied[j], outputs[next + j], lanes);
        }
        if (index < last && j < shape.breaking()) {
          double[] jump = outputs[jump(shape, index + 1, j)];
          Lanes.clear(jump, lanes);
          Lanes.add(jump, -1, w[j], lanes);
          Lanes.add(jump, 1 - stage.tied[j], outputs[next + j], lanes);
        }
      }
    }
  }
}
