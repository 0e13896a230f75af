package org.panelbreaks.fused;

import java.io.Serializable;
import java.util.Arrays;

/**
 * The least loss of a run of equations, as a quadratic in one period's coefficients, with all the
 * other regimes' coefficients solved out.
 */
final class Message implements Serializable {
  private static final long serialVersionUID = 1;

  final Shape shape;

  /** Row-major, over the coefficients and the outcome. */
  final double[] matrix;

  /** Each diagonal entry's size before any cancellation, against which pivots are judged. */
  final double[] reference;

  /** How many of the coefficients solved out were not identified. */
  int deficit;

  Message(Shape shape) {
    this.shape = shape;
    matrix = new double[(shape.size() + 1) * (shape.size() + 1)];
    reference = new double[shape.size()];
  }

  void clear() {
    Arrays.fill(matrix, 0);
    Arrays.fill(reference, 0);
    deficit = 0;
  }

  Message copy() {
    Message copy = new Message(shape);
    copy.add(this);
    return copy;
  }

  void set(Message other) {
    System.arraycopy(other.matrix, 0, matrix, 0, matrix.length);
    System.arraycopy(other.reference, 0, reference, 0, reference.length);
    deficit = other.deficit;
  }

  void add(Message other) {
    for (int e = 0; e < matrix.length; e++) {
      matrix[e] += other.matrix[e];
    }
    for (int a = 0; a < reference.length; a++) {
      reference[a] += other.reference[a];
    }
    deficit += other.deficit;
  }

  /** The form of a link that says the same, and at which nothing jumps. */
  double[] asLink() {
    int side = shape.size() + 1;
    int width = shape.width();
    double[] form = new double[width * width];
    for (int a = 0; a < side; a++) {
      System.arraycopy(matrix, a * side, form, shape.breaking() * (width + 1) + a * width, side);
    }
    return form;
  }

  /** Adds an equation at which nothing jumps. */
  void add(double[] equation) {
    int side = shape.size() + 1;
    int width = shape.width();
    int corner = shape.breaking() * (width + 1);
    for (int a = 0; a < side; a++) {
      for (int b = 0; b < side; b++) {
        matrix[a * side + b] += equation[corner + a * width + b];
      }
    }
    for (int a = 0; a < reference.length; a++) {
      reference[a] += equation[corner + a * width + a];
    }
  }
}
