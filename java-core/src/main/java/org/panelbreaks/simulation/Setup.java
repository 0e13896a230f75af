package org.panelbreaks.simulation;

import java.util.List;
import java.util.stream.Collectors;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;

/** A design at one checked size: the source of a study's panels. */
public record Setup(Design design, Scenario scenario) {
  /** A generous count of the arrays that drawing and fitting one panel hold at once. */
  private static final int ARRAYS = 16;

  /** Reads one value each of {@code design}, {@code n}, {@code t}, and any of the other two. */
  public static Setup of(Options arguments) {
    for (String name : List.of("design", "n", "t")) {
      if (!arguments.has(name)) {
        throw new PanelException("`" + name + "` is missing. Give `design`, `n` and `t`.");
      }
    }
    if (!(arguments.raw("design") instanceof String name)) {
      throw arguments.refusal("design", "a design's name");
    }
    Design design = Designs.named(name);
    int n = arguments.integer("n", 0, 1);
    int t = arguments.integer("t", 0, 1);
    double sigma =
        arguments.number(
            "sigma", design.defaultSigma(), v -> v >= 1e-8 && v <= 1e8, "between 1e-8 and 1e8");
    int breaks = trueBreaks(design, arguments, t);
    requireAtLeast(design, "n", n, design.leastUnits(), "");
    String withBreaks = breaks > 0 ? " with `true_breaks` = " + breaks : "";
    requireAtLeast(design, "t", t, design.leastPeriods(breaks), withBreaks);
    Limits.requireAtMost(n, Limits.UNITS, "units", "Lower `n`.");
    Limits.requireAtMost(t, Limits.PERIODS, "periods", "Lower `t`.");
    Setup setup = new Setup(design, new Scenario(n, t, sigma, breaks));
    Limits.requireMemory(
        setup.bytes(), "A panel of " + n + " units by " + t + " periods", "Lower `n` or `t`.");
    return setup;
  }

  /**
   * One replication's panel. Its random stream is named by the seed, this setup and the
   * replication, and by nothing else in the study.
   */
  public Sample draw(long seed, int replication) {
    Rng rng =
        Rng.of(
            seed,
            design.name().hashCode(),
            scenario.n(),
            scenario.t(),
            Double.doubleToLongBits(scenario.sigma()),
            scenario.trueBreaks(),
            replication);
    return design.draw(scenario, rng);
  }

  /** The call named by the {@code estimator} argument, or else the design's main one. */
  public Call call(Options arguments) {
    for (Call call : design.calls()) {
      if (!arguments.has("estimator") || call.estimator().equals(arguments.raw("estimator"))) {
        return call;
      }
    }
    throw arguments.refusal(
        "estimator",
        design.calls().stream()
            .map(call -> "\"" + call.estimator() + "\"")
            .collect(Collectors.joining(" or ", "", forDesign(design))));
  }

  /** The memory that one replication may need. */
  double bytes() {
    return (double) ARRAYS * Double.BYTES * scenario.n() * (scenario.t() + Series.BURN_IN / 4.0);
  }

  /** The setup in a message. */
  String describe() {
    return design.name()
        + (", n = " + scenario.n() + ", t = " + scenario.t())
        + (", sigma = " + Labels.plain(scenario.sigma()))
        + (scenario.trueBreaks() < 0 ? "" : ", true_breaks = " + scenario.trueBreaks());
  }

  private static int trueBreaks(Design design, Options arguments, int t) {
    List<Integer> allowed = design.breakCounts().stream().sorted().toList();
    if (!arguments.has("true_breaks")) {
      return design.defaultBreaks(t);
    }
    if (allowed.isEmpty()) {
      throw new PanelException(
          "Design \"" + design.name() + "\" has breaks of its own. Leave `true_breaks` out.");
    }
    int breaks = arguments.integer("true_breaks", 0, 0);
    if (!allowed.contains(breaks)) {
      String expected =
          allowed.size() > 3
              ? "from " + allowed.get(0) + " to " + allowed.get(allowed.size() - 1)
              : allowed.stream().map(String::valueOf).collect(Collectors.joining(" or "));
      throw arguments.refusal("true_breaks", expected + forDesign(design));
    }
    return breaks;
  }

  private static void requireAtLeast(
      Design design, String name, int value, int least, String when) {
    if (value < least) {
      throw new PanelException(
          "`%s` must be at least %s%s%s, not %s."
              .formatted(name, least, forDesign(design), when, value));
    }
  }

  private static String forDesign(Design design) {
    return " for design \"" + design.name() + "\"";
  }
}
