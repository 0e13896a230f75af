package org.panelbreaks.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.panelbreaks.panel.PanelException;

/** Every design, by name. */
public final class Designs {
  private static final List<Design> ALL = gather();

  private Designs() {}

  private static List<Design> gather() {
    List<Design> all = new ArrayList<>();
    all.addAll(CommonDesigns.all());
    all.addAll(GroupedDesigns.all());
    all.addAll(CceDesigns.all());
    all.addAll(EffectDesigns.all());
    return List.copyOf(all);
  }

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
