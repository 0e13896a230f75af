package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.panelbreaks.effects.Moment.Product;
import org.panelbreaks.panel.Periods;

/**
 * Lists the moments of the named sets. An offset is an instrument's period less its equation's. A
 * product that no unit has is never listed.
 */
final class MomentLists {
  private final Demeaned data;
  private final Sources sources;
  private final EffectSettings settings;
  private final Periods periods;
  private final List<Integer> outcome;

  MomentLists(Demeaned data, Sources sources, EffectSettings settings) {
    this.data = data;
    this.sources = sources;
    this.settings = settings;
    periods = data.schema().periods();
    outcome = sources.dynamic() ? List.of(data.regressors()) : List.of();
  }

  /** The union of these sets. An MA order of -1 adds the moments that need constant effects. */
  List<Moment> of(Set<MomentSet> sets, int ma) {
    return of(sets, ma, 0);
  }

  /** The same, reaching some periods further than {@code max_lags}. */
  List<Moment> of(Set<MomentSet> sets, int ma, int further) {
    long q = Math.max(ma, 0);
    long depth = (long) settings.maxLags() + further;
    long r = settings.lag();
    boolean noBreak = ma < 0 || sets.contains(MomentSet.NO_BREAK);
    Collector moments = new Collector(settings.collapse());
    for (Equation equation : data.differences()) {
      if (sets.contains(MomentSet.OUTCOME_LEVELS)) {
        moments.window(outcome, false, equation, -1 - q - depth, -2 - q);
      }
      if (sets.contains(MomentSet.OUTCOME_DIFFERENCES)) {
        moments.window(outcome, true, equation, -1 - q - depth, -2 - q);
      }
      if (noBreak || sets.contains(MomentSet.LAGS)) {
        moments.window(sources.own(), true, equation, r - q - depth, r - q - 1);
      }
      if (noBreak || sets.contains(MomentSet.LEADS)) {
        moments.window(sources.own(), true, equation, r + q + 1, r + q + depth);
      }
      if (noBreak) {
        moments.calm(equation, q, settings.hasFactors());
      }
      if (sets.contains(MomentSet.FIRST_LEVEL)) {
        moments.firstLevels(equation, r - q - 1);
      }
    }
    if (sets.contains(MomentSet.FIRST_EQUATION)) {
      moments.firstEquation(r + q + 1, r + q + depth);
    }
    return moments.list();
  }

  /** What lags and leads of this MA order leave out: the moments that need constant effects. */
  List<Moment> calm(int ma) {
    Collector moments = new Collector(settings.collapse());
    data.differences().forEach(equation -> moments.calm(equation, ma, false));
    return moments.list();
  }

  /**
   * Those of them that need no break at these dates. They are never collapsed.
   *
   * @param sharedLevel whether all equations get the same level, as removing a factor needs
   */
  List<Moment> calmAt(List<Integer> dates, int ma, boolean sharedLevel) {
    Collector moments = new Collector(false);
    data.differences().stream()
        .filter(equation -> dates.contains(equation.period()))
        .forEach(equation -> moments.calm(equation, ma, sharedLevel));
    return moments.list();
  }

  /** One moment for each regressor: its source's nearest valid difference, over all equations. */
  List<Moment> simpleIv(int ma) {
    Collector moments = new Collector(true);
    for (int k = 0; k < data.regressors(); k++) {
      int source = sources.of(k);
      long nearest = source == data.regressors() ? -2 - Math.max(ma, 0) : settings.lag() - 1 - ma;
      long offset = nearest - sources.rank(k);
      for (Equation equation : data.differences()) {
        moments.window(List.of(source), true, equation, offset, offset);
      }
    }
    return moments.list();
  }

  /** The factor model's products, in levels: all of the regressors, and the outcome's past. */
  List<Moment> inLevels() {
    long depth = settings.maxLags();
    Collector moments = new Collector(false);
    for (Equation equation : data.levels()) {
      moments.window(outcome, false, equation, -depth, -1);
      moments.window(sources.own(), false, equation, -depth, depth);
    }
    return moments.list();
  }

  /** What the products of one collapsed moment have in common. The offset may be null. */
  private record Family(int variable, boolean differenced, Long offset) {}

  private final class Collector {
    private final boolean collapse;
    private final Map<Object, List<Product>> moments = new LinkedHashMap<>();

    Collector(boolean collapse) {
      this.collapse = collapse;
    }

    void window(
        List<Integer> variables, boolean differenced, Equation equation, long from, long to) {
      for (int s = 0; s < periods.size(); s++) {
        long offset = offset(s, equation);
        if (offset >= from && offset <= to) {
          for (int variable : variables) {
            Long shared = equation.differenced() ? offset : null;
            add(new Family(variable, differenced, shared), s, equation);
          }
        }
      }
    }

    void calm(Equation equation, long q, boolean sharedLevel) {
      window(sources.own(), true, equation, settings.lag() - q, settings.lag() + q);
      if (sharedLevel) {
        firstLevels(equation, Long.MAX_VALUE);
      } else {
        // Any one level spans the rest with the differences. Gaps never hide this one.
        window(sources.own(), false, equation, -1, -1);
      }
    }

    void firstLevels(Equation equation, long latestOffset) {
      for (int variable : sources.own()) {
        IntStream.range(0, periods.size())
            .filter(s -> data.instrument(variable, s, false).isPresent())
            .limit(1)
            .filter(s -> offset(s, equation) <= latestOffset)
            .forEach(s -> add(new Family(variable, false, null), s, equation));
      }
    }

    void firstEquation(long from, long to) {
      window(sources.own(), true, data.levels().get(0), from, to);
    }

    private void add(Family family, int period, Equation equation) {
      Optional<Centred> instrument =
          data.instrument(family.variable(), period, family.differenced());
      if (instrument.isPresent() && data.meet(instrument.get(), equation)) {
        Product product = new Product(instrument.get(), equation);
        if (collapse) {
          moments.computeIfAbsent(family, key -> new ArrayList<>()).add(product);
        } else {
          moments.putIfAbsent(product, List.of(product));
        }
      }
    }

    private long offset(int period, Equation equation) {
      return periods.position(period) - periods.position(equation.period());
    }

    List<Moment> list() {
      return moments.values().stream().map(Moment::new).toList();
    }
  }
}
