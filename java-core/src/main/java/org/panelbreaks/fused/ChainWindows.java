package org.panelbreaks.fused;

import java.io.Serializable;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.panelbreaks.numerics.Lanes;

/**
 * Lets a cluster pay only for the links that it touches, in a {@link Chain} that jumps at every
 * link. The links outside a window are solved out once for all clusters. A move at the window's
 * edge then spreads outward by linear maps that are the same for all, and so does its covariance.
 */
public final class ChainWindows implements Serializable {
  private static final long serialVersionUID = 1;

  private final Chain chain;
  private final Shape shape;

  /** What the links up to each one say of its coefficients; and what the later links say. */
  private final Message[] upTo;

  private final Message[] after;

  /**
   * At each link, the row-major map from its coefficients' move to the earlier link's; and back.
   */
  private final double[][] toEarlier;

  private final double[][] fromEarlier;

  public ChainWindows(Chain chain) {
    this.chain = chain;
    shape = chain.shape();
    int length = chain.length();
    upTo = new Message[length];
    after = new Message[length];
    toEarlier = new double[length][];
    fromEarlier = new double[length][];
    Stage stage = new Stage(shape, shape.size());
    upTo[0] = new Message(shape);
    upTo[0].add(chain.link(0));
    for (int l = 1; l < length; l++) {
      upTo[l] = upTo[l - 1].copy();
      stage.forward(upTo[l], chain.link(l), shape.breaking());
      toEarlier[l] = stage.response();
    }
    after[length - 1] = new Message(shape);
    for (int l = length - 1; l > 0; l--) {
      after[l - 1] = after[l].copy();
      stage.backward(after[l - 1], chain.link(l));
      fromEarlier[l] = stage.response();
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
    Arrays.setAll(
        forms, l -> l == 0 ? upTo[first].asLink() : chain.link(Math.min(first + l, last)));
    Arrays.fill(free, 1, length - 1, shape.breaking());
    forms[length - 1] = after[last].asLink();
    return new Chain(shape, length).solve(forms, free, upTo[first], after[last]);
  }

  /**
   * Adds to each link's covariance what spreads to it from windows that lie to either side.
   *
   * @param atFirst by link, the covariance there of the moves whose windows start there
   * @param atLast the same for the windows that end there
   */
  public void spread(double[][] covariances, double[][] atFirst, double[][] atLast) {
    int entries = shape.size() * shape.size();
    double[] carried = new double[entries];
    for (int l = chain.length() - 1; l > 0; l--) {
      Lanes.add(carried, 1, atFirst[l], entries);
      carried = transformed(toEarlier[l], carried);
      Lanes.add(covariances[l - 1], 1, carried, entries);
    }
    carried = new double[entries];
    for (int l = 1; l < chain.length(); l++) {
      Lanes.add(carried, 1, atLast[l - 1], entries);
      carried = transformed(fromEarlier[l], carried);
      Lanes.add(covariances[l], 1, carried, entries);
    }
  }

  private double[] transformed(double[] map, double[] covariance) {
    DMatrixRMaj m = DMatrixRMaj.wrap(shape.size(), shape.size(), map);
    DMatrixRMaj c = DMatrixRMaj.wrap(shape.size(), shape.size(), covariance);
    return CommonOps_DDRM.multTransB(CommonOps_DDRM.mult(m, c, null), m, null).data;
  }
}
