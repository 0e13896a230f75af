package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Periods;

/**
 * The variable that instruments each regressor.
 *
 * <p>A lag of the outcome draws on the outcome. A lag or lead of another regressor draws on that
 * one: its own leads would bring back the very difference that a break spoils.
 */
final class Sources {
  private final int[] sources;

  Sources(UnitSource data, Run run) {
    List<Field> regressors = data.schema().regressors();
    int outcome = regressors.size();
    sources = new int[outcome];
    Arrays.fill(sources, -1);
    List<Integer> plainFirst =
        IntStream.range(0, outcome)
            .boxed()
            .sorted(Comparator.comparing(k -> regressors.get(k).term().shifted()))
            .toList();
    for (int k : plainFirst) {
      Field regressor = regressors.get(k);
      sources[k] =
          regressor.term().outcomeLag() > 0
              ? outcome
              : own().stream()
                  .filter(other -> isShift(regressor, regressors.get(other), data, run))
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

  /** Whether, at some shift, the two agree wherever both have a value: in half the copy's cells. */
  private static boolean isShift(Field copy, Field original, UnitSource data, Run run) {
    if (!copy.term().shifted()) {
      return false;
    }
    Periods periods = data.schema().periods();
    // By shift, counted from the middle: the cells that agree, or NaN once one does not.
    int middle = periods.size() - 1;
    UnitSource.Terms compare =
        (tile, agreed, inner) -> {
          for (int t = 0; t < tile.slots(); t++) {
            for (int s = 0; s < tile.slots(); s++) {
              long at =
                  middle + periods.position(tile.period(t)) - periods.position(tile.period(s));
              if (s != t && at >= 0 && at < agreed.length && !Double.isNaN(agreed[(int) at])) {
                agreed[(int) at] += agreements(tile.at(copy, t), tile.at(original, s));
              }
            }
          }
        };
    long cells = data.schema().keys().rows() - copy.missing();
    return Arrays.stream(data.sum(2 * middle + 1, compare, run)).anyMatch(n -> 2 * n >= cells);
  }

  private static double agreements(double[] first, double[] second) {
    int count = 0;
    for (int lane = 0; lane < first.length; lane++) {
      if (first[lane] < second[lane] || first[lane] > second[lane]) {
        return Double.NaN;
      }
      count += first[lane] == second[lane] ? 1 : 0;
    }
    return count;
  }
}
