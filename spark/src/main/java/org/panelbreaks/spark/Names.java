package org.panelbreaks.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.panel.IndexChecks;
import org.panelbreaks.panel.Labels;

/**
 * Some labels, such as units or times: either text, or numbers held as longs in the same order.
 *
 * @param numbers null for text
 * @param texts null for numbers
 */
record Names(Names.Kind kind, long[] numbers, String[] texts) implements Serializable {
  /** Among numbers, it marks one that is missing. */
  static final long MISSING = Long.MIN_VALUE;

  /** How a column's labels are read, with the SQL type that they are read as. */
  enum Kind {
    WHOLE(DataTypes.LongType),
    REAL(DataTypes.DoubleType),
    TEXT(DataTypes.StringType);

    private final DataType type;

    Kind(DataType type) {
      this.type = type;
    }

    DataType type() {
      return type;
    }
  }

  /** Room for so many. */
  static Names of(Kind kind, int size) {
    return kind == Kind.TEXT
        ? new Names(kind, null, new String[size])
        : new Names(kind, new long[size], null);
  }

  /** A double as a long that sorts as it does. */
  static long ordered(double value) {
    return Double.isNaN(value) ? MISSING : flipped(Double.doubleToLongBits(value + 0));
  }

  private static long flipped(long bits) {
    return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
  }

  /** One after another. There must be some. */
  static Names joined(List<Names> parts) {
    Names all = of(parts.get(0).kind, parts.stream().mapToInt(Names::size).sum());
    int at = 0;
    for (Names part : parts) {
      System.arraycopy(part.array(), 0, all.array(), at, part.size());
      at += part.size();
    }
    return all;
  }

  private Object array() {
    return texts == null ? numbers : texts;
  }

  int size() {
    return texts == null ? numbers.length : texts.length;
  }

  boolean isMissing(int place) {
    return texts == null ? numbers[place] == MISSING : texts[place] == null;
  }

  /** A Long, a Double or a String. */
  Object value(int place) {
    return switch (kind) {
      case WHOLE -> numbers[place];
      case REAL -> Double.longBitsToDouble(flipped(numbers[place]));
      case TEXT -> texts[place];
    };
  }

  String text(int place) {
    return value(place) instanceof Double real ? Labels.plain(real) : value(place).toString();
  }

  /** The same for labels that differ only by case or space, and on every machine. */
  long hash(int place) {
    return Rng.of(texts == null ? numbers[place] : IndexChecks.folded(texts[place]).hashCode())
        .nextLong();
  }

  boolean repeats(int place) {
    return place > 0
        && (texts == null
            ? numbers[place] == numbers[place - 1]
            : Objects.equals(texts[place], texts[place - 1]));
  }

  Names at(int[] places) {
    Names some = of(kind, places.length);
    for (int k = 0; k < places.length; k++) {
      if (texts == null) {
        some.numbers[k] = numbers[places[k]];
      } else {
        some.texts[k] = texts[places[k]];
      }
    }
    return some;
  }

  Names between(int from, int to) {
    return at(IntStream.range(from, Math.min(to, size())).toArray());
  }

  /** At most so many, evenly spaced. */
  Names spaced(int most) {
    int count = Math.min(most, size());
    return at(IntStream.range(0, count).map(k -> (int) ((long) k * size() / count)).toArray());
  }

  /** Those that are not missing, once each, in the core's order. */
  Names distinct() {
    Names some = at(Indices.where(size(), place -> !isMissing(place) && !repeats(place)));
    if (texts != null) {
      return new Names(
          kind,
          null,
          Stream.of(some.texts).distinct().sorted(Names::compare).toArray(String[]::new));
    }
    Arrays.sort(some.numbers);
    return some.at(Indices.where(some.size(), place -> !some.repeats(place)));
  }

  /** By code point. */
  private static int compare(String one, String other) {
    for (int k = 0; k < Math.min(one.length(), other.length()); k++) {
      if (one.charAt(k) != other.charAt(k)) {
        return Integer.compare(one.codePointAt(k), other.codePointAt(k));
      }
    }
    return one.length() - other.length();
  }

  /** Among distinct labels, where one of the others is; as a binary search says if it is not. */
  int find(Names others, int place) {
    return texts == null
        ? Arrays.binarySearch(numbers, others.numbers[place])
        : Arrays.binarySearch(texts, others.texts[place], Names::compare);
  }

  /** Among distinct labels, the place of each of the others; negative where it is not there. */
  int[] codes(Names others) {
    int[] codes = new int[others.size()];
    for (int k = 0; k < codes.length; k++) {
      codes[k] =
          others.repeats(k)
              ? codes[k - 1]
              : others.isMissing(k) ? -1 : Math.max(-1, find(others, k));
    }
    return codes;
  }

  /** Distinct labels, for the core. */
  Labels labels(String column) {
    return Labels.inOrder(column, size(), this::text, kind == Kind.TEXT);
  }
}
