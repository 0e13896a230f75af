package org.panelbreaks.inference;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Assignment;
import org.panelbreaks.panel.Attempt;

/** Finds each of a fit's estimates in the fit of a resample, whose labels and dates may differ. */
final class Counterparts {
  private final List<Tables.Estimate> rows;
  private final int labels;

  /** By regime, or under {@link Tables#NONE} where groups never change: each unit's group, or 0. */
  private final Map<Integer, int[]> groups = new HashMap<>();

  Counterparts(Fit fit, int units) {
    rows = fit.estimates();
    int most = 0;
    for (Tables.Membership row : fit.table(Tables.Membership.class)) {
      groups.computeIfAbsent(row.regime(), regime -> new int[units])[row.unit()] = row.group();
      most = Math.max(most, row.group());
    }
    labels = most;
  }

  /** Each estimate's value in a draw, whose units repeat these of the panel's. */
  Attempt<double[]> in(Fit draw, int[] origins) {
    Map<Integer, int[]> matches = new HashMap<>();
    groups.forEach((regime, own) -> matches.put(regime, matched(draw, regime, own, origins)));
    double[] values = new double[rows.size()];
    for (int k = 0; k < values.length; k++) {
      Tables.Estimate row = rows.get(k);
      int[] match = matches.getOrDefault(row.regime(), matches.get(Tables.NONE));
      int group =
          match == null || row.group() == Tables.NONE ? row.group() : match[row.group() - 1] + 1;
      values[k] = valueOf(row, path(rows, row.group(), row), path(draw.estimates(), group, row));
      if (Double.isNaN(values[k]) && !Double.isNaN(row.value().estimate())) {
        return Attempt.refused("It has no estimate of `" + row.term() + "`.");
      }
    }
    return Attempt.of(values);
  }

  /** The pairing of labels, less one, that keeps most units in place. */
  private int[] matched(Fit draw, int regime, int[] own, int[] origins) {
    List<Tables.Membership> members =
        draw.table(Tables.Membership.class).stream().filter(row -> row.regime() == regime).toList();
    int size =
        Math.max(labels, members.stream().mapToInt(Tables.Membership::group).max().orElse(0));
    long[][] kept = new long[size][size];
    // One more for each pair of labels in use, so that none is paired with a label that is not.
    for (int group : IntStream.of(own).filter(g -> g > 0).distinct().toArray()) {
      members.forEach(row -> kept[group - 1][row.group() - 1] = 1);
    }
    for (Tables.Membership row : members) {
      if (own[origins[row.unit()]] > 0) {
        kept[own[origins[row.unit()]] - 1][row.group() - 1]++;
      }
    }
    return Assignment.best(kept);
  }

  private static List<Tables.Estimate> path(
      List<Tables.Estimate> all, int group, Tables.Estimate of) {
    return all.stream()
        .filter(row -> row.group() == group && row.variable().equals(of.variable()))
        .toList();
  }

  /** That of the same regime; or, with another number of them, the mean over the row's periods. */
  private double valueOf(
      Tables.Estimate row, List<Tables.Estimate> own, List<Tables.Estimate> drawn) {
    boolean sameRegimes = own.size() == drawn.size() || !groups.containsKey(Tables.NONE);
    double sum = 0;
    double periods = 0;
    for (Tables.Estimate other : drawn) {
      int shared = Math.min(row.end(), other.end()) - Math.max(row.start(), other.start()) + 1;
      int weight = sameRegimes ? (other.regime() == row.regime() ? 1 : 0) : Math.max(0, shared);
      sum += weight == 0 ? 0 : weight * other.value().estimate();
      periods += weight;
    }
    return sum / periods;
  }
}
