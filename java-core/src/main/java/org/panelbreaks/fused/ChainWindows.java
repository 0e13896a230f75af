package org.panelbreaks.fused;

import java.io.Serializable;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.panelbreaks.numerics.Lanes;

/**
 * Lets a cluster pay only for the links that it touches, in one group's {@link Chain}. The links
 * outside a window are solved out once for all clusters. A move at the window's edge then spreads
 * outward by linear maps that are the same for all, and so does its covariance.
 */
public final class ChainWindows implements Serializable {
  private static final long serialVersionUID = 1;

  private final Chain chain;
  private final Shape shape;
  private final int[] segments;

  /** By link, what the links up to it say of its coefficients; and what the later ones say. */
  private final Message[] upTo;

  private final Message[] after;

  /** By segment, how a move crosses the break that opens it: going back, and going on. */
  private final Crossing[] back;

  private final Crossing[] on;

  /** Row-major maps from a move on one side of a break: to that on the other, and to the gap. */
  private record Crossing(double[] beyond, double[] change) implements Serializable {}

  public ChainWindows(Chain chain) {
    this.chain = chain;
    shape = chain.shape();
    int length = chain.length();
    segments = new int[length];
    upTo = new Message[length];
    after = new Message[length];
    back = new Crossing[length];
    on = new Crossing[length];
    Stage stage = new Stage(shape, shape.size());
    for (int l = 0; l < length; l++) {
      segments[l] = l == 0 ? 0 : segments[l - 1] + Integer.signum(chain.free(l));
      upTo[l] = l == 0 ? new Message(shape) : upTo[l - 1].copy();
      if (chain.free(l) == 0) {
        upTo[l].add(chain.link(l));
      } else {
        stage.forward(upTo[l], chain.link(l), shape.breaking());
        back[segments[l]] = new Crossing(stage.response(0), stage.response(1));
      }
    }
    after[length - 1] = new Message(shape);
    for (int l = length - 1; l > 0; l--) {
      after[l - 1] = after[l].copy();
      if (chain.free(l) == 0) {
        after[l - 1].add(chain.link(l));
      } else {
        stage.backward(after[l - 1], chain.link(l));
        on[segments[l]] = new Crossing(stage.response(0), stage.response(1));
      }
    }
  }

  /**
   * The chain of the coefficients from one link to another, ends included. Its first link stands
   * for all up to {@code first}, and one more at its end for all after {@code last}.
   */
  public Chain window(int first, int last) {
    int length = last - first + 2;
    double[][] forms = new double[length][];
    int[] free = new int[length];
    for (int l = 1; l < length - 1; l++) {
      forms[l] = chain.link(first + l);
      free[l] = chain.free(first + l);
    }
    forms[0] = upTo[first].asLink();
    forms[length - 1] = after[last].asLink();
    return new Chain(shape, length).solve(forms, free, upTo[first], after[last]);
  }

  /** Writes all the chain's outputs, given the {@link Moves} of a window. */
  public void extend(double[][] local, int first, int last, double[][] outputs, int lanes) {
    int offset = Moves.coefficient(shape, segments[first], 0);
    for (int o = 0; o < local.length; o++) {
      Lanes.copy(outputs[offset + o], local[o], lanes);
    }
    for (int s = segments[first]; s > 0; s--) {
      cross(back[s], s, s - 1, outputs, lanes);
    }
    for (int s = segments[last] + 1; s <= segments[segments.length - 1]; s++) {
      cross(on[s], s - 1, s, outputs, lanes);
    }
  }

  private void cross(Crossing maps, int from, int to, double[][] outputs, int lanes) {
    int source = Moves.coefficient(shape, from, 0);
    for (int j = 0; j < shape.size(); j++) {
      apply(maps.beyond(), j, 1, outputs, source, Moves.coefficient(shape, to, j), lanes);
      if (j < shape.breaking()) {
        int jump = Moves.jump(shape, Math.max(from, to), j);
        apply(maps.change(), j, to - from, outputs, source, jump, lanes);
      }
    }
  }

  private void apply(
      double[] map, int row, double sign, double[][] outputs, int source, int target, int lanes) {
    Lanes.clear(outputs[target], lanes);
    for (int c = 0; c < shape.size(); c++) {
      Lanes.add(outputs[target], sign * map[row * shape.size() + c], outputs[source + c], lanes);
    }
  }

  /**
   * Adds to each segment's covariance what spreads to it from windows that lie to either side.
   *
   * @param atFirst by segment, the covariance there of the moves whose windows start there
   * @param atLast the same for the windows that end there
   */
  public void spread(double[][] covariances, double[][] atFirst, double[][] atLast) {
    int entries = shape.size() * shape.size();
    double[] carried = new double[entries];
    for (int s = covariances.length - 1; s > 0; s--) {
      Lanes.add(carried, 1, atFirst[s], entries);
      carried = transformed(back[s].beyond(), carried);
      Lanes.add(covariances[s - 1], 1, carried, entries);
    }
    Arrays.fill(carried, 0);
    for (int s = 1; s < covariances.length; s++) {
      Lanes.add(carried, 1, atLast[s - 1], entries);
      carried = transformed(on[s].beyond(), carried);
      Lanes.add(covariances[s], 1, carried, entries);
    }
  }

  private double[] transformed(double[] map, double[] covariance) {
    DMatrixRMaj m = DMatrixRMaj.wrap(shape.size(), shape.size(), map);
    DMatrixRMaj c = DMatrixRMaj.wrap(shape.size(), shape.size(), covariance);
    return CommonOps_DDRM.multTransB(CommonOps_DDRM.mult(m, c, null), m, null).data;
  }
}
