package org.panelbreaks.panel;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The periods of the time column, in order of time. A period is an index into that order; a code is
 * a value's place in the list that the caller gave, and several may fall in one period. Positions
 * count whole periods from the first, so they skip where every unit has a gap.
 */
public final class Periods implements Serializable {
  private static final long serialVersionUID = 1;

  private final String name;
  private final int[] codes;
  private final int[] periods;
  private final long[] positions;
  private final List<String> labels;
  private final List<Note> notes;
  private final boolean dated;

  /**
   * Takes one entry per period, in order of time.
   *
   * @param notes remarks on the spacing, which every fit passes on
   */
  public Periods(
      String name, int[] codes, long[] positions, List<String> labels, List<Note> notes) {
    this(name, codes, inverse(codes), positions, labels, notes, false);
  }

  /** Also takes each code's period, and whether the values are dates or years. */
  Periods(
      String name,
      int[] codes,
      int[] periods,
      long[] positions,
      List<String> labels,
      List<Note> notes,
      boolean dated) {
    this.name = name;
    this.codes = codes.clone();
    this.periods = periods.clone();
    this.positions = positions.clone();
    this.labels = List.copyOf(labels);
    this.notes = List.copyOf(notes);
    this.dated = dated;
  }

  /** Where each code stands in a list that has every code once. */
  static int[] inverse(int[] codes) {
    int[] places = new int[codes.length];
    for (int place = 0; place < codes.length; place++) {
      places[codes[place]] = place;
    }
    return places;
  }

  /** These periods, with further notes. */
  Periods noting(List<Note> more) {
    List<Note> all = Stream.concat(notes.stream(), more.stream()).toList();
    return new Periods(name, codes, periods, positions, labels, all, dated);
  }

  boolean isDated() {
    return dated;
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

  /** The number of codes, which is more than {@link #size} where some share a period. */
  public int codeCount() {
    return periods.length;
  }

  /** The code of the value that labels the period. */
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
