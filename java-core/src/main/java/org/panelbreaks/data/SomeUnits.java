package org.panelbreaks.data;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.panel.Note;

/** How many units a message is about, and the first few of them, to be named. */
public record SomeUnits(int count, int[] first) implements Serializable {
  public static final SomeUnits NONE = new SomeUnits(0, new int[0]);

  /** Enough names to see a pattern, and few enough for one line. */
  private static final int NAMED = 5;

  /** The units of a tile whose lanes pass the test. */
  public static SomeUnits of(Tile tile, IntPredicate testOfLane) {
    if (Indices.count(tile.lanes(), testOfLane) == 0) {
      return NONE;
    }
    int[] units = Indices.map(Indices.where(tile.lanes(), testOfLane), tile::unit);
    return NONE.plus(new SomeUnits(units.length, units));
  }

  public SomeUnits plus(SomeUnits others) {
    if (others.count == 0) {
      return this;
    }
    IntStream both = IntStream.concat(IntStream.of(first), IntStream.of(others.first));
    return new SomeUnits(count + others.count, both.sorted().limit(NAMED).toArray());
  }

  /** The labels, shortened when there are many. */
  public String names(UnitSource source) {
    String named =
        IntStream.of(first).mapToObj(source::unitLabel).collect(Collectors.joining(", "));
    return count > first.length ? named + " and " + (count - first.length) + " more" : named;
  }

  /** Names them after the reason, such as "with no usable row"; no note if there are none. */
  public List<Note> leftOut(UnitSource source, String reason) {
    String text = "Left out " + Note.count(count, "unit") + " " + reason + ": " + names(source);
    return count == 0 ? List.of() : List.of(Note.info(text + "."));
  }
}
