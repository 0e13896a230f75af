package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Periods;
import org.panelbreaks.panel.Variable;

/**
 * The variable that instruments each regressor.
 *
 * <p>A lag of the outcome draws on the outcome. A lag or lead of another regressor draws on that
 * one: its own leads would bring back the very difference that a break spoils.
 */
final class Sources {
  private final int[] sources;

  Sources(Panel panel) {
    List<Variable> regressors = panel.regressors();
    int outcome = regressors.size();
    sources = new int[outcome];
    Arrays.fill(sources, -1);
    List<Integer> plainFirst =
        IntStream.range(0, outcome)
            .boxed()
            .sorted(Comparator.comparing(k -> regressors.get(k).term().shifted()))
            .toList();
    for (int k : plainFirst) {
      Variable regressor = regressors.get(k);
      sources[k] =
          regressor.term().outcomeLag() > 0
              ? outcome
              : own().stream()
                  .filter(other -> isShift(regressor, regressors.get(other), panel.periods()))
                  .findFirst()
                  .orElse(k);
    }
  }

  /** The regressors that are their own source. */
  List<Integer> own() {
    return IntStream.range(0, sources.length).filter(k -> sources[k] == k).boxed().toList();
  }

  boolean dynamic() {
    return Arrays.stream(sources).anyMatch(source -> source == sources.length);
  }

  /** A regressor's source; the outcome counts as the variable after the regressors. */
  int of(int regressor) {
    return sources[regressor];
  }

  /** The number of earlier regressors with the same source. */
  int rank(int regressor) {
    return (int)
        IntStream.range(0, regressor).filter(k -> sources[k] == sources[regressor]).count();
  }

  private static boolean isShift(Variable copy, Variable original, Periods periods) {
    return copy.term().shifted()
        && IntStream.range(1 - periods.size(), periods.size())
            .anyMatch(shift -> shift != 0 && matches(copy, original, periods, shift));
  }

  /** Whether the two agree wherever both have a value, which must be half of the copy's cells. */
  private static boolean matches(Variable copy, Variable original, Periods periods, int shift) {
    long[] positions = IntStream.range(0, periods.size()).mapToLong(periods::position).toArray();
    long balance = 0;
    for (int t = 0; t < positions.length; t++) {
      int s = Arrays.binarySearch(positions, positions[t] - shift);
      double[] values = copy.at(t);
      for (int i = 0; i < values.length; i++) {
        if (!Double.isNaN(values[i])) {
          double other = s < 0 ? Double.NaN : original.get(s, i);
          if (!Double.isNaN(other) && other != values[i]) {
            return false;
          }
          balance += Double.isNaN(other) ? -1 : 1;
        }
      }
    }
    return balance >= 0;
  }
}
