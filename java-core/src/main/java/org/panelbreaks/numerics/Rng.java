package org.panelbreaks.numerics;

/**
 * Random draws that are the same on every JVM: the SplitMix64 generator, with {@link StrictMath}.
 * The JDK's and Commons RNG's normal samplers make no such promise.
 */
public final class Rng {

  /** SplitMix64's own increment: 2^64 over the golden ratio. */
  private static final long GOLDEN_GAMMA = 0x9e3779b97f4a7c15L;

  // Layers of equal area cover the normal density; the lowest includes the tail. One byte picks a
  // layer, and their number fixes the tail's start and their area.
  private static final int LAYERS = 256;
  private static final double TAIL_START = 3.6541528853610088;
  private static final double LAYER_AREA = 4.928673233974658e-3;
  private static final double[] EDGE = new double[LAYERS + 1];
  private static final double[] HEIGHT = new double[LAYERS + 1];

  static {
    EDGE[0] = LAYER_AREA / density(TAIL_START);
    EDGE[1] = TAIL_START;
    HEIGHT[1] = density(TAIL_START);
    for (int layer = 2; layer < LAYERS; layer++) {
      HEIGHT[layer] = HEIGHT[layer - 1] + LAYER_AREA / EDGE[layer - 1];
      EDGE[layer] = Math.sqrt(-2 * StrictMath.log(HEIGHT[layer]));
    }
    HEIGHT[LAYERS] = 1;
  }

  private long state;

  private Rng(long state) {
    this.state = state;
  }

  /** The stream named by a seed and any further keys, such as a replication's number. */
  public static Rng of(long seed, long... keys) {
    long state = mix(seed + GOLDEN_GAMMA);
    for (long key : keys) {
      state = mix(state + mix(key + GOLDEN_GAMMA) + GOLDEN_GAMMA);
    }
    return new Rng(state);
  }

  public long nextLong() {
    state += GOLDEN_GAMMA;
    return mix(state);
  }

  /** Uniform on [0, 1). */
  public double uniform() {
    return (nextLong() >>> 11) * 0x1p-53;
  }

  /** Uniform on 0 to bound - 1. */
  public int below(int bound) {
    return (int) (uniform() * bound);
  }

  /** Standard normal, by Marsaglia and Tsang's ziggurat. */
  public double normal() {
    long bits = nextLong();
    int layer = (int) bits & (LAYERS - 1);
    double x = (bits >> 11) * 0x1p-52 * EDGE[layer];
    return Math.abs(x) < EDGE[layer + 1] ? x : normalAtEdge(layer, x);
  }

  /** Finishes the one draw in 70 that falls outside its layer's inner rectangle. */
  private double normalAtEdge(int layer, double x) {
    if (layer > 0) {
      double height = HEIGHT[layer] + uniform() * (HEIGHT[layer + 1] - HEIGHT[layer]);
      return height < density(x) ? x : normal();
    }
    double excess;
    do {
      excess = -StrictMath.log(1 - uniform()) / TAIL_START;
    } while (-2 * StrictMath.log(1 - uniform()) <= excess * excess);
    return Math.copySign(TAIL_START + excess, x);
  }

  private static double density(double x) {
    return StrictMath.exp(-x * x / 2);
  }

  private static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }
}
