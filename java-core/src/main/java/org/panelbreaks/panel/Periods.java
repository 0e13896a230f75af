package org.panelbreaks.panel;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The distinct values of the time column, in order of time. A period is an index into that order; a
 * code is a value's place in the list that the caller gave. Positions count whole periods from the
 * first, so they skip where every unit has a gap.
 */
public final class Periods implements Serializable {
  private static final long serialVersionUID = 1;

  private final String name;
  private final int[] codes;
  private final int[] periods;
  private final long[] positions;
  private final List<String> labels;
  private final List<Note> notes;

  /**
   * Takes one entry per period, in order of time.
   *
   * @param notes remarks on the spacing, which every fit passes on
   */
  public Periods(
      String name, int[] codes, long[] positions, List<String> labels, List<Note> notes) {
    this.name = name;
    this.codes = codes.clone();
    this.positions = positions.clone();
    this.labels = List.copyOf(labels);
    this.notes = List.copyOf(notes);
    periods = new int[codes.length];
    for (int period = 0; period < codes.length; period++) {
      periods[codes[period]] = period;
    }
  }

  /** The periods 1 to count, with no gap. */
  public static Periods counting(String name, int count) {
    return new Periods(
        name,
        IntStream.range(0, count).toArray(),
        LongStream.range(0, count).toArray(),
        IntStream.rangeClosed(1, count).mapToObj(String::valueOf).toList(),
        List.of());
  }

  /** The column's name. */
  public String name() {
    return name;
  }

  public int size() {
    return codes.length;
  }

  public int code(int period) {
    return codes[period];
  }

  public int period(int code) {
    return periods[code];
  }

  public long position(int period) {
    return positions[period];
  }

  /** Whether this period comes straight after the one before it, with no gap. */
  public boolean follows(int period) {
    return period > 0 && positions[period] == positions[period - 1] + 1;
  }

  /** The period as the user wrote it. */
  public String label(int period) {
    return labels.get(period);
  }

  public List<Note> notes() {
    return notes;
  }
}
