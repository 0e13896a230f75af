package org.panelbreaks.views;

import java.io.Serializable;
import org.panelbreaks.panel.Options;

/**
 * A way to look at a panel.
 *
 * @param shifting whether each unit's effect changes at the breaks
 */
public record View(Transform transform, boolean shifting) implements Serializable {
  public View withShifting(boolean shifts) {
    return new View(transform, shifts);
  }

  /** Its name in tables and sentences. */
  public String words() {
    String name = transform == Transform.DIFFERENCE ? "differences" : Options.spelling(transform);
    return shifting ? name + ", shifting effects" : name;
  }
}
