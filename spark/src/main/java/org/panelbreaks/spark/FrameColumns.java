package org.panelbreaks.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.types.AtomicType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.panelbreaks.gateway.RemoteTable;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.PanelException;

/**
 * The columns that a fit reads from a frame, and how. The keys are the unit, the time, the roles
 * that are filled and then the model's columns of text.
 *
 * @param cluster its place among the keys, or -1; and so for the next two
 * @param numbers the model's other columns
 */
record FrameColumns(
    List<FrameColumns.KeyColumn> keys,
    int cluster,
    int secondCluster,
    int knownGroups,
    int firstText,
    List<String> numbers)
    implements Serializable {

  static final int UNIT = 0;
  static final int TIME = 1;

  /** The most digits that a long always has room for. */
  private static final int LONG_DIGITS = 18;

  /**
   * A column of labels.
   *
   * @param sql gives it in the type of its kind
   * @param type its own, in SQL
   */
  record KeyColumn(String name, String sql, Names.Kind kind, String type) implements Serializable {}

  static FrameColumns of(StructType schema, RemoteTable.Columns wanted) {
    List<KeyColumn> keys = new ArrayList<>();
    keys.add(
        wanted.unit() == null
            ? new KeyColumn(Labels.SERIES, "1L", Names.Kind.WHOLE, "INT")
            : key(schema, wanted.unit()));
    keys.add(key(schema, wanted.time()));
    int[] roles =
        Stream.of(wanted.cluster(), wanted.secondCluster(), wanted.knownGroups())
            .mapToInt(name -> name != null && keys.add(key(schema, name)) ? keys.size() - 1 : -1)
            .toArray();
    int firstText = keys.size();
    List<String> numbers = new ArrayList<>();
    for (String name : wanted.values()) {
      DataType type = schema.apply(name).dataType();
      if (type instanceof StringType) {
        keys.add(key(schema, name));
      } else if (type instanceof NumericType || type instanceof BooleanType) {
        numbers.add(name);
      } else {
        throw new PanelException(
            "`%s` is of type %s, not numbers. Convert it.".formatted(name, type.simpleString()));
      }
    }
    return new FrameColumns(keys, roles[0], roles[1], roles[2], firstText, numbers);
  }

  private static KeyColumn key(StructType schema, String name) {
    DataType type = schema.apply(name).dataType();
    if (!(type instanceof AtomicType) || type instanceof BinaryType) {
      throw new PanelException(
          "`%s` is of type %s, which cannot serve as labels. Convert it to text or numbers."
              .formatted(name, type.simpleString()));
    }
    Names.Kind kind = Names.Kind.TEXT;
    if (type instanceof DecimalType decimal && decimal.scale() == 0) {
      kind = decimal.precision() <= LONG_DIGITS ? Names.Kind.WHOLE : Names.Kind.TEXT;
    } else if (type instanceof NumericType) {
      kind = type instanceof IntegralType ? Names.Kind.WHOLE : Names.Kind.REAL;
    }
    return new KeyColumn(name, cast(quoted(name), kind.type().sql()), kind, type.sql());
  }

  static String quoted(String name) {
    return "`" + name.replace("`", "``") + "`";
  }

  static String cast(String sql, String type) {
    return "CAST(" + sql + " AS " + type + ")";
  }

  String name(int key) {
    return keys.get(key).name();
  }

  /** The SQL of a key, with NaN as missing. */
  String present(int key) {
    KeyColumn column = keys.get(key);
    return column.kind() == Names.Kind.REAL ? "nanvl(" + column.sql() + ", NULL)" : column.sql();
  }

  /** The SQL of the keys, and then of the numbers. */
  Stream<String> selected() {
    return Stream.concat(
        keys.stream().map(KeyColumn::sql),
        numbers.stream().map(name -> cast(quoted(name), "DOUBLE")));
  }

  /**
   * The same columns, with the two ways of clustering swapped. Without a first, that is the unit.
   */
  FrameColumns bySecondCluster() {
    return new FrameColumns(keys, secondCluster, cluster, knownGroups, firstText, numbers);
  }

  /** The same columns, clustered by the pairs that the two ways form. */
  FrameColumns byBothClusters() {
    String first = cast(present(cluster), "STRING");
    String second = cast(present(secondCluster), "STRING");
    String pair = "concat(length(%s), ':', %s, %s)".formatted(first, first, second);
    List<KeyColumn> crossed = new ArrayList<>(keys);
    crossed.set(
        cluster,
        new KeyColumn(name(cluster) + ":" + name(secondCluster), pair, Names.Kind.TEXT, "STRING"));
    return new FrameColumns(crossed, cluster, -1, knownGroups, firstText, numbers);
  }
}
