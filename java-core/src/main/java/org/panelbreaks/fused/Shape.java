package org.panelbreaks.fused;

import java.io.Serializable;

/**
 * The layout of one equation's quadratic form, a row-major square matrix over the jump d(t) = b(t)
 * - b(t-1), the coefficients b(t), and the outcome. The loss is u'Qu at u = (d, b, -1).
 *
 * <p>Keeping the jump as a variable of its own keeps products of levels, which can be huge, apart
 * from products of differences.
 *
 * @param breaking how many of the coefficients may jump; they come first
 * @param size the number of coefficients
 */
public record Shape(int breaking, int size) implements Serializable {
  /** The side of an equation's matrix. */
  public int width() {
    return breaking + size + 1;
  }

  /** The outcome's row and column. */
  public int outcome() {
    return breaking + size;
  }

  /** Writes u = (jump, coefficients, -1). */
  public void point(double[] jump, double[] coefficients, double[] u) {
    System.arraycopy(jump, 0, u, 0, breaking);
    System.arraycopy(coefficients, 0, u, breaking, size);
    u[outcome()] = -1;
  }
}
