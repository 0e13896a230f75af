package org.panelbreaks.panel;

import java.util.Locale;
import java.util.Optional;

/** The largest problems that are taken on, checked before any large array is made. */
public final class Limits {

  /** A round figure: their labels and places alone take gigabytes. */
  public static final int UNITS = 50_000_000;

  /** Over a century of days. More usually means a timestamp that needs rounding. */
  public static final int PERIODS = 50_000;

  /** The search grows with their cube, and takes about half a minute at this many. */
  public static final int REGRESSORS = 200;

  /** A round figure, with room for two for each of the most regressors. */
  public static final int INSTRUMENTS = 500;

  /** A round figure: the collector needs the rest of the heap to work in. */
  private static final double USABLE_SHARE = 0.85;

  private static volatile String heapRemedy =
      "set the environment variable PANELBREAKS_HEAP, say to %dg, before the first call";

  private Limits() {}

  /** Says how to raise the heap of a JVM that the wrappers did not start, to %d gigabytes. */
  public static void raiseHeapBy(String remedy) {
    heapRemedy = remedy;
  }

  /** Refuses a count above its limit. */
  public static void requireAtMost(long count, int limit, String what, String remedy) {
    overCount(count, limit, what, remedy).ifPresent(Limits::refuse);
  }

  /** The same refusal as a value, for a fit that is only tried. */
  public static Optional<String> overCount(long count, int limit, String what, String remedy) {
    return count > limit
        ? Optional.of(
            "There are " + count + " " + what + ", and the limit is " + limit + ". " + remedy)
        : Optional.empty();
  }

  /**
   * Refuses a step that needs more memory than the JVM may have.
   *
   * @param what the subject of the sentence, such as "A panel of 10 units by 9 periods"
   * @param remedy how to make the step smaller, in whole sentences
   */
  public static void requireMemory(double bytes, String what, String remedy) {
    overMemory(bytes, what, remedy).ifPresent(Limits::refuse);
  }

  /** The same refusal as a value. */
  public static Optional<String> overMemory(double bytes, String what, String remedy) {
    double available = USABLE_SHARE * Runtime.getRuntime().maxMemory();
    if (bytes > available) {
      return Optional.of(
          String.format(
              Locale.ROOT,
              "%s needs about %.1f GB of memory, and Java has %.1f GB. %s Or raise Java's heap:"
                  + " "
                  + heapRemedy
                  + ".",
              what,
              bytes / 1e9,
              available / 1e9,
              remedy,
              (long) Math.ceil(1.3 * bytes / 1e9)));
    }
    return Optional.empty();
  }

  private static void refuse(String message) {
    throw new PanelException(message);
  }
}
