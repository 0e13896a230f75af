package org.panelbreaks.data;

import java.io.Serializable;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Term;

/**
 * One column of a source, without its values. A pass reads those from each {@link Tile}.
 *
 * @param column its place among a tile's columns; negative for a column of ones
 * @param magnitude the largest absolute value, which sets the size of rounding errors
 * @param missing the number of rows in which it has no value
 * @param offset what is taken off as it is read; null for nothing
 */
public record Field(Term term, int column, double magnitude, long missing, Offset offset)
    implements Serializable {

  /** The intercept's column of ones. */
  public static final Field INTERCEPT = new Field(Term.plain(Panel.INTERCEPT), -1, 1, 0, null);

  /** A number for each cell. A NaN leaves a gap. */
  public interface Offset extends Serializable {
    double at(Tile tile, int slot, int lane);

    /** Takes one slot's numbers off its values by lane. */
    default void takeOff(Tile tile, int slot, double[] values) {
      for (int lane = 0; lane < values.length; lane++) {
        values[lane] -= at(tile, slot, lane);
      }
    }
  }

  public String name() {
    return term.name();
  }

  /** Busy loops ask this: the JIT inlines no method whose signature has a class not yet loaded. */
  boolean isAsStored() {
    return offset == null;
  }

  /** The same column over these rows and another part's. */
  Field plus(Field other) {
    return new Field(
        term, column, Math.max(magnitude, other.magnitude), missing + other.missing, offset);
  }

  /** These values less a number for each cell, without a copy. */
  public Field less(Offset taken) {
    Offset both =
        offset == null
            ? taken
            : (tile, slot, lane) -> offset.at(tile, slot, lane) + taken.at(tile, slot, lane);
    return new Field(term, column, magnitude, missing, both);
  }
}
