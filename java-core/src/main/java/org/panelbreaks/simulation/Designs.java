package org.panelbreaks.simulation;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.panelbreaks.panel.PanelException;

/** Every design, by name. */
public final class Designs {
  private static final List<Design> ALL =
      Stream.of(CommonDesigns.all(), GroupedDesigns.all(), CceDesigns.all(), EffectDesigns.all())
          .flatMap(List::stream)
          .toList();

  private Designs() {}

  public static List<Design> all() {
    return ALL;
  }

  public static Design named(String name) {
    for (Design design : ALL) {
      if (design.name().equals(name)) {
        return design;
      }
    }
    throw new PanelException(
        "There is no design named \""
            + name
            + "\". The designs are "
            + ALL.stream().map(Design::name).collect(Collectors.joining(", "))
            + ".");
  }
}
