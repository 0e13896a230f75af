package org.panelbreaks.numerics;

/**
 * Random draws that are the same on every JVM: the SplitMix64 generator, with {@link StrictMath}.
 * The JDK's and Commons RNG's normal samplers make no such promise.
 */
public final class Rng {
  private static final long GOLDEN_GAMMA = 0x9e3779b97f4a7c15L;

  private long state;
  private double spareNormal = Double.NaN;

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

  /** Standard normal, by the polar method. */
  public double normal() {
    if (!Double.isNaN(spareNormal)) {
      double spare = spareNormal;
      spareNormal = Double.NaN;
      return spare;
    }
    double u;
    double v;
    double radius;
    do {
      u = 2 * uniform() - 1;
      v = 2 * uniform() - 1;
      radius = u * u + v * v;
    } while (radius >= 1 || radius == 0);
    double factor = Math.sqrt(-2 * StrictMath.log(radius) / radius);
    spareNormal = v * factor;
    return u * factor;
  }

  private static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }
}
