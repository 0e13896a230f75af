package org.panelbreaks.inference;

import java.util.Locale;
import org.panelbreaks.panel.Note;

/**
 * Degrees of freedom where a few clusters carry an estimate.
 *
 * <p>With g(c) a cluster's share of the estimate's variance if all errors were of one size, the
 * effective number of clusters is (sum g)^2 / sum g^2 (Carter, Schnepel and Steigerwald, 2017). It
 * is their count where they are equal, and 1 where one has it all.
 */
public final class EffectiveClusters {
  /** From here on, t's 5% value is within 7% of the normal's, so the count hardly matters. */
  private static final double ENOUGH = 20;

  /** One normal draw for each cluster gives a third of their count. Less is real inequality. */
  private static final double SHARE_BY_CHANCE = 1.0 / 3;

  private EffectiveClusters() {}

  /** Whether so few carry the estimate that the count of clusters misleads. */
  public static boolean areFew(double effective, int clusters) {
    return effective < Math.min(ENOUGH, SHARE_BY_CHANCE * clusters);
  }

  /**
   * Says that few clusters carry some estimates.
   *
   * @param where how to name the group, as in " in group 2"; empty for the whole panel
   * @param allowedFor whether the intervals take their degrees of freedom from {@link #df}
   */
  public static Note note(double effective, int clusters, String where, boolean allowedFor) {
    return new Note(
        String.format(
            Locale.ROOT,
            "A few of the %s clusters%s carry some estimates: as few as %.1f in effect. %s Logs,"
                + " rates or `weights` would let more units count.",
            clusters,
            where,
            effective,
            allowedFor
                ? "Their intervals have that many degrees of freedom."
                : "Plain clustered errors are then too small; use vcov = \"jackknife\"."),
        !allowedFor);
  }

  /** The clusters less one, or the effective number where that is small. */
  public static double df(double effective, int clusters) {
    return areFew(effective, clusters) ? effective : clusters - 1;
  }
}
