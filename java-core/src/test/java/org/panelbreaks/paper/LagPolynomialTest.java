package org.panelbreaks.paper;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LagPolynomialTest {
  @Test
  void aLongDifferenceIsASumOfShortOnes() {
    assertArrayEquals(new double[] {0, 1, 0, 0, -1}, LagPolynomial.of(1, new int[] {3}, 0));
    assertArrayEquals(new double[] {0, 1, 1, 1, 0}, LagPolynomial.of(1, new int[] {3}, 1));
  }

  @Test
  void aProductOfFactorsIsStableWhereEachIs() {
    Random random = new Random(1);
    for (int draw = 0; draw < 500; draw++) {
      double[] product = {1};
      boolean stable = true;
      for (int pair = 0; pair <= draw % 3; pair++) {
        double size = 1.3 * random.nextDouble();
        double middle = -2 * size * Math.cos(Math.PI * random.nextDouble());
        stable &= size < 1;
        double[] next = Arrays.copyOf(product, product.length + 2);
        for (int power = 0; power < product.length; power++) {
          next[power + 1] += middle * product[power];
          next[power + 2] += size * size * product[power];
        }
        product = next;
      }
      assertEquals(stable, LagPolynomial.isStable(product), Arrays.toString(product));
    }
  }
}
