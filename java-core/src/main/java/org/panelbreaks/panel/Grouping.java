package org.panelbreaks.panel;

/**
 * A label for each unit: its cluster, or its known group.
 *
 * @param ofUnit each unit's index in {@code labels}, or -1 where it has none
 */
public record Grouping(Labels labels, int[] ofUnit) {
  /**
   * The error for a unit with two labels, each given with its place, as in {@code "A" in row 1}.
   */
  public static PanelException varies(
      String column, String role, String unit, String one, String other) {
    return new PanelException(
        String.format(
            "`%s` varies within %s: it is %s and %s. A %s must hold whole units, so give each unit one value.",
            column, unit, one, other, role));
  }
}
