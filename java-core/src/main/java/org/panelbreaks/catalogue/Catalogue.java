package org.panelbreaks.catalogue;

import java.util.List;
import java.util.function.Function;
import org.panelbreaks.bai.BreakTests;
import org.panelbreaks.cce.CceBreaks;
import org.panelbreaks.common.CommonBreaks;
import org.panelbreaks.effects.EffectBreaks;
import org.panelbreaks.find.FindBreaks;
import org.panelbreaks.grouped.GroupedBreaks;
import org.panelbreaks.grouped.RegroupedBreaks;
import org.panelbreaks.inference.Bootstrap;
import org.panelbreaks.inference.Estimator;
import org.panelbreaks.inference.Signature;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;

/** The estimators by name, each with the arguments, data and tables that it supports. */
public final class Catalogue {
  private static final List<Entry> ENTRIES =
      List.of(
          new Entry(FindBreaks.SIGNATURE, FindBreaks.withDefaults()::with),
          new Entry(CommonBreaks.SIGNATURE, CommonBreaks.withDefaults()::with),
          new Entry(GroupedBreaks.SIGNATURE, GroupedBreaks.withDefaults()::with),
          new Entry(RegroupedBreaks.SIGNATURE, RegroupedBreaks.withDefaults()::with),
          new Entry(CceBreaks.SIGNATURE, CceBreaks.withDefaults()::with),
          new Entry(EffectBreaks.SIGNATURE, EffectBreaks.withDefaults()::with),
          new Entry(BreakTests.SIGNATURE, BreakTests.withDefaults()::with));

  /** Those whose dates and groups a resample can find again. */
  private static final List<Signature> RESAMPLED =
      List.of(
          FindBreaks.SIGNATURE,
          CommonBreaks.SIGNATURE,
          GroupedBreaks.SIGNATURE,
          RegroupedBreaks.SIGNATURE);

  private record Entry(Signature signature, Function<Options, Estimator> with) {}

  private Catalogue() {}

  public static List<Signature> signatures() {
    return ENTRIES.stream().map(Entry::signature).toList();
  }

  public static Signature signature(String function) {
    return entry(function).signature();
  }

  /** The estimator behind a function such as {@code common_breaks}, with these arguments. */
  public static Estimator named(String function, Options options) {
    Entry entry = entry(function);
    for (String argument : options.asMap().keySet()) {
      List<String> takers =
          signatures().stream()
              .filter(signature -> signature.arguments().contains(argument))
              .map(Signature::name)
              .toList();
      if (!takers.isEmpty() && !takers.contains(function)) {
        throw new PanelException(
            "%s has no argument `%s`. Drop it, or use %s."
                .formatted(function, argument, String.join(" or ", takers)));
      }
    }
    if (!Bootstrap.isAsked(options)) {
      return entry.with().apply(options);
    }
    if (!RESAMPLED.contains(entry.signature())) {
      throw new PanelException(
          "%s has no %s. Choose another `vcov`, or use %s."
              .formatted(
                  function,
                  Bootstrap.REQUEST,
                  String.join(" or ", RESAMPLED.stream().map(Signature::name).toList())));
    }
    return new Bootstrap(entry.with(), options);
  }

  private static Entry entry(String function) {
    for (Entry entry : ENTRIES) {
      if (entry.signature().name().equals(function)) {
        return entry;
      }
    }
    List<String> names = signatures().stream().map(Signature::name).toList();
    throw new PanelException(
        "There is no estimator named \"%s\". Use %s."
            .formatted(function, String.join(" or ", names)));
  }
}
