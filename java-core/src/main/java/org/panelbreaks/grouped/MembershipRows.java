package org.panelbreaks.grouped;

import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import org.panelbreaks.inference.Tables.Membership;

/**
 * The table of units' groups, kept by column: records for every unit would outweigh a short panel.
 */
final class MembershipRows extends AbstractList<Membership> implements RandomAccess {
  private final List<Part> parts;
  private final int size;

  /** One regime's rows. Groups count from 1. The arrays are kept, and must not change. */
  record Part(int[] units, int[] groups, double[] probabilities, int regime) {}

  MembershipRows(List<Part> parts) {
    this.parts = List.copyOf(parts);
    size = parts.stream().mapToInt(part -> part.units.length).sum();
  }

  @Override
  public Membership get(int row) {
    int place = Objects.checkIndex(row, size);
    int p = 0;
    while (place >= parts.get(p).units.length) {
      place -= parts.get(p++).units.length;
    }
    Part part = parts.get(p);
    return new Membership(
        part.units[place], part.groups[place], part.probabilities[place], part.regime);
  }

  @Override
  public int size() {
    return size;
  }
}
