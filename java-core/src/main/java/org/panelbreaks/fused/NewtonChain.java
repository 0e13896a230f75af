package org.panelbreaks.fused;

import org.panelbreaks.numerics.Cholesky;

/**
 * Minimises a sum of quadratic forms with a jump at each but the first. It is a lean {@link Chain}
 * for Newton steps, whose jumps are damped and whose rounding the next step corrects: it always
 * solves out the jump, and keeps only upper triangles, packed by row.
 */
final class NewtonChain {
  /** Some fifty roundings: a pivot below this share of the terms that made it may be noise. */
  private static final double CARRIED_ROUNDING = 1e-14;

  private final int x;
  private final int outcome;
  private final int packed;
  private final int[] rowStarts;
  private final int[] rows;
  private final int[] columns;
  private final int[] sources;
  private final double[] signs;
  private final double[][] lanes;
  private final double[] forms;
  private final double[] factors;
  private final double[] floors;
  private final double[] u;

  /** Room for one form by row; null unless it is wide. */
  private final double[][] wide;

  /** The entries are laid out as in {@link LaneForms}. */
  NewtonChain(Shape shape, double[][][] entries, int capacity) {
    x = shape.breaking();
    outcome = shape.outcome();
    packed = outcome * (outcome + 3) / 2;
    rowStarts = new int[outcome + 1];
    for (int a = 0; a < outcome; a++) {
      rowStarts[a + 1] = rowStarts[a] + outcome + 1 - a;
    }
    rows = new int[packed];
    columns = new int[packed];
    sources = new int[packed];
    signs = new double[packed];
    lanes = new double[packed][];
    for (int a = 0, e = 0; a < outcome; a++) {
      for (int b = a; b <= outcome; b++, e++) {
        rows[e] = a;
        columns[e] = b;
        lanes[e] = entries[a][b];
        // The earlier forms are a quadratic in the old coefficients: the new ones less the jump.
        int first = a < x ? x + a : a;
        int second = b < x ? x + b : b;
        sources[e] = rowStarts[Math.min(first, second)] + Math.abs(first - second);
        signs[e] = a < x && b >= x ? -1 : 1;
      }
    }
    forms = new double[capacity * packed];
    factors = new double[capacity * packed];
    floors = new double[outcome];
    u = new double[outcome];
    wide = outcome < WideElimination.LEAST_SIDE ? null : new double[outcome][outcome + 1];
  }

  /** Reads the first n forms. */
  void read(int n) {
    for (int e = 0; e < packed; e++) {
      spread(lanes[e], e, n);
    }
  }

  /**
   * Writes the first values and jumps that minimise them. Only the entries that a Newton step
   * changes are read again: those among the jumps, and the outcome's.
   */
  void solve(int n, LanePoint solution) {
    for (int e = 0; e < packed; e++) {
      if (columns[e] < x || columns[e] == outcome) {
        spread(lanes[e], e, n);
      }
    }
    System.arraycopy(forms, 0, factors, 0, packed);
    for (int link = 1; link < n; link++) {
      int at = link * packed;
      addEarlier(at);
      int j = wide == null ? 0 : eliminateWide(at);
      for (; j + 2 < x; j += 3) {
        eliminateThree(at, j);
      }
      for (; j < x; j++) {
        int diagonal = at + rowStarts[j];
        eliminate(at, j, inverse(factors[diagonal], diagonal));
      }
    }
    solveLast(n);
    for (int link = n - 1; link > 0; link--) {
      substitute(link * packed, 0, x);
      for (int j = 0; j < x; j++) {
        solution.values[j][link] = u[j];
        u[x + j] -= u[j];
      }
    }
    System.arraycopy(u, x, solution.first, 0, outcome - x);
  }

  private void spread(double[] entries, int e, int n) {
    for (int link = 0; link < n; link++) {
      forms[link * packed + e] = entries[link];
    }
  }

  private void solveLast(int n) {
    int at = (n - 1) * packed;
    for (int j = x; j < outcome; j++) {
      double total = 0;
      for (int link = 0; link < n; link++) {
        total += lanes[rowStarts[j]][link];
      }
      floors[j] = Cholesky.TOLERANCE * factors[at + rowStarts[j]] + CARRIED_ROUNDING * total;
    }
    for (int j = x; j < outcome; j++) {
      double pivot = factors[at + rowStarts[j]];
      eliminate(at, j, pivot > floors[j] && pivot > 0 ? 1 / pivot : 0);
    }
    substitute(at, x, outcome);
  }

  private void addEarlier(int at) {
    int before = at - packed;
    for (int e = 0; e < packed; e++) {
      factors[at + e] = forms[at + e] + signs[e] * factors[before + sources[e]];
    }
  }

  /** Takes one over the pivot, or zero if the variable is not identified, and leaves it there. */
  private void eliminate(int at, int j, double inverse) {
    int diagonal = at + rowStarts[j];
    factors[diagonal] = inverse;
    int row = diagonal - j;
    for (int e = rowStarts[j + 1]; e < packed; e++) {
      factors[at + e] -= factors[row + rows[e]] * inverse * factors[row + columns[e]];
    }
  }

  /** The same for all the jumps, which it counts. */
  private int eliminateWide(int at) {
    for (int a = 0; a < outcome; a++) {
      System.arraycopy(factors, at + rowStarts[a], wide[a], a, outcome + 1 - a);
    }
    double[] inverses = new double[x];
    WideElimination.eliminate(wide, x, (j, pivot) -> inverse(pivot, at + rowStarts[j]), inverses);
    for (int a = 0; a < outcome; a++) {
      wide[a][a] = a < x ? inverses[a] : wide[a][a];
      System.arraycopy(wide[a], a, factors, at + rowStarts[a], outcome + 1 - a);
    }
    return x;
  }

  /** The same for three variables, with one pass over the rest in place of three. */
  private void eliminateThree(int at, int j) {
    double[] f = factors;
    int first = at + rowStarts[j] - j;
    int second = first + outcome - j;
    int third = second + outcome - j - 1;
    double inverse1 = inverse(f[first + j], first + j);
    double m21 = f[first + j + 1] * inverse1;
    double m31 = f[first + j + 2] * inverse1;
    double inverse2 = inverse(f[second + j + 1] - m21 * f[first + j + 1], second + j + 1);
    double between = f[second + j + 2] - m21 * f[first + j + 2];
    double m32 = between * inverse2;
    double pivot3 = f[third + j + 2] - m31 * f[first + j + 2] - m32 * between;
    double inverse3 = inverse(pivot3, third + j + 2);
    f[first + j] = inverse1;
    f[second + j + 1] = inverse2;
    f[second + j + 2] = between;
    f[third + j + 2] = inverse3;
    for (int c = j + 3; c <= outcome; c++) {
      double top = f[first + c];
      double middle = f[second + c] - m21 * top;
      f[second + c] = middle;
      f[third + c] -= m31 * top + m32 * middle;
    }
    for (int e = rowStarts[j + 3]; e < packed; e++) {
      int a = rows[e];
      int b = columns[e];
      f[at + e] -=
          f[first + a] * f[first + b] * inverse1
              + f[second + a] * f[second + b] * inverse2
              + f[third + a] * f[third + b] * inverse3;
    }
  }

  /**
   * One over a jump's pivot. The penalty makes a short jump so stiff across that rounding hides its
   * curvature along. Leaving that direction out would keep it short for good, so it is damped.
   */
  private double inverse(double pivot, int diagonal) {
    double least = CARRIED_ROUNDING * forms[diagonal];
    return pivot > least ? 1 / pivot : least > 0 ? 1 / least : 0;
  }

  private void substitute(int at, int from, int to) {
    int j = to - 1;
    for (; j - 2 >= from; j -= 3) {
      substituteThree(at, j - 2);
    }
    for (; j >= from; j--) {
      int row = at + rowStarts[j] - j;
      double sum = factors[row + outcome];
      for (int c = outcome - 1; c > j; c--) {
        sum -= factors[row + c] * u[c];
      }
      u[j] = sum * factors[row + j];
    }
  }

  private void substituteThree(int at, int j) {
    double[] f = factors;
    int first = at + rowStarts[j] - j;
    int second = first + outcome - j;
    int third = second + outcome - j - 1;
    double top = f[first + outcome];
    double middle = f[second + outcome];
    double bottom = f[third + outcome];
    for (int c = j + 3; c < outcome; c++) {
      top -= f[first + c] * u[c];
      middle -= f[second + c] * u[c];
      bottom -= f[third + c] * u[c];
    }
    bottom *= f[third + j + 2];
    middle = (middle - f[second + j + 2] * bottom) * f[second + j + 1];
    u[j] = (top - f[first + j + 2] * bottom - f[first + j + 1] * middle) * f[first + j];
    u[j + 1] = middle;
    u[j + 2] = bottom;
  }
}
