package org.panelbreaks.data;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Grouping;
import org.panelbreaks.panel.Layout;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Presence;
import org.panelbreaks.panel.TileShape;
import org.panelbreaks.panel.Variable;

/** The source over a panel in this JVM's memory. It runs passes on threads. */
public final class MemorySource implements UnitSource {
  private final Schema schema;
  private final IntFunction<String> labels;
  private final Layout layout;
  private final List<Tile> tiles = new ArrayList<>();
  private final List<UnitBlock> blocks = new ArrayList<>();

  /** By the layout's unit: its number in the panel, cluster and known group. Each may be null. */
  private record Identities(int[] units, int[] clusters, int[] groups) {}

  private MemorySource(
      Schema schema,
      IntFunction<String> labels,
      Layout layout,
      Identities identities,
      IntFunction<Tile.Columns> columnsOfTile) {
    this.schema = schema;
    this.labels = labels;
    this.layout = layout;
    for (List<int[]> block : layout.blocks()) {
      List<ClusterSet> sets = new ArrayList<>();
      for (int[] set : block) {
        Map<Integer, Integer> lanes = new HashMap<>();
        for (int index : set) {
          Tile tile = tile(index, identities, lanes, columnsOfTile.apply(index));
          tiles.add(tile);
          if (identities.clusters() == null) {
            sets.add(new ClusterSet(tile.lanes(), List.of(tile)));
          }
        }
        if (identities.clusters() != null) {
          sets.add(new ClusterSet(lanes.size(), List.copyOf(tiles.subList(set[0], tiles.size()))));
        }
      }
      blocks.add(new UnitBlock(sets));
    }
  }

  private Tile tile(int index, Identities of, Map<Integer, Integer> lanes, Tile.Columns columns) {
    TileShape shape = layout.tiles().get(index);
    int[] clusters = pick(of.clusters(), shape);
    int[] clusterLanes =
        clusters == null
            ? null
            : Indices.map(clusters, cluster -> lanes.computeIfAbsent(cluster, c -> lanes.size()));
    return new Tile(
        index,
        of.units() == null ? shape : new TileShape(pick(of.units(), shape), shape.periods()),
        columns,
        new Tile.Owners(clusters, clusterLanes, pick(of.groups(), shape)));
  }

  private static int[] pick(int[] byUnit, TileShape shape) {
    return byUnit == null ? null : Indices.map(shape.units(), unit -> byUnit[unit]);
  }

  /** The panel's source. Columns that {@code Rows} laid out are not copied. */
  public static MemorySource of(Panel panel) {
    return ofPart(panel, null, null);
  }

  /**
   * The source of a part of a larger panel, whose tiles have the whole panel's numbers.
   *
   * @param units each of its units' number there; null to keep their own
   * @param clusterNumbers the same for its clusters
   */
  public static MemorySource ofPart(Panel panel, int[] units, int[] clusterNumbers) {
    List<Variable> stored = new ArrayList<>();
    Grouping groups = panel.knownGroups();
    Schema schema =
        new Schema(
            Schema.Keys.of(panel),
            panel.periods(),
            field(panel.outcome(), stored),
            panel.regressors().stream().map(x -> field(x, stored)).toList(),
            panel.instruments().stream().map(z -> field(z, stored)).toList(),
            panel.intercept(),
            panel.weights() == null ? null : field(panel.weights(), stored),
            panel.knownFactors().stream().map(f -> field(f, stored)).toList());
    int[] clusters = panel.clusters() == null ? null : panel.clusters().ofUnit();
    Layout layout = layoutOf(panel, clusters);
    int[] numbered =
        clusters == null || clusterNumbers == null
            ? clusters
            : Indices.map(clusters, own -> own < 0 ? own : clusterNumbers[own]);
    return new MemorySource(
        schema,
        panel.units()::text,
        layout,
        new Identities(units, numbered, groups == null ? null : groups.ofUnit()),
        tile -> columns(stored, layout, tile));
  }

  private static Tile.Columns columns(List<Variable> stored, Layout layout, int tile) {
    double[][][] values = new double[stored.size()][][];
    boolean[] whole = new boolean[values.length];
    for (int c = 0; c < values.length; c++) {
      values[c] = stored.get(c).in(layout, tile);
      whole[c] = stored.get(c).fills(layout, tile);
    }
    return new Tile.Columns(values, whole);
  }

  private static Field field(Variable variable, List<Variable> stored) {
    int column = 0;
    while (column < stored.size() && !stored.get(column).sharesValues(variable)) {
      column++;
    }
    if (column == stored.size()) {
      stored.add(variable);
    }
    return new Field(variable.term(), column, variable.magnitude(), variable.missing(), null);
  }

  /** The outcome's own layout if it suits the clusters; else one with room for the same cells. */
  private static Layout layoutOf(Panel panel, int[] clusters) {
    Layout given = panel.outcome().layout();
    if (given != null && given.keepsWhole(clusters)) {
      return given;
    }
    long rows = given == null ? (long) panel.unitCount() * panel.periodCount() : panel.rows();
    Presence.Occupied cells =
        visitor -> {
          for (TileShape shape : given.tiles()) {
            for (int unit : shape.units()) {
              IntStream.of(shape.periods()).forEach(period -> visitor.visit(period, unit));
            }
          }
        };
    return new Layout(panel.unitCount(), panel.periodCount(), rows, clusters, cells);
  }

  /** One unit's data, by column and slot. */
  record Copy(int cluster, int group, TileShape shape, double[][] values) implements Serializable {
    int unit() {
      return shape.units()[0];
    }
  }

  static MemorySource sampleOf(UnitSource whole, int[] units, Run run) {
    return pasted(whole.schema(), whole::unitLabel, copiesOf(whole, units, run));
  }

  static List<Copy> copiesOf(UnitSource whole, int[] units, Run run) {
    return whole.collect((tile, inner) -> copies(tile, units), run).stream()
        .flatMap(List::stream)
        .sorted(Comparator.comparingInt(Copy::unit))
        .toList();
  }

  static MemorySource pasted(Schema schema, IntFunction<String> labels, List<Copy> copies) {
    Identities identities =
        new Identities(
            copies.stream().mapToInt(Copy::unit).toArray(),
            schema.hasClusters() ? copies.stream().mapToInt(Copy::cluster).toArray() : null,
            schema.hasKnownGroups() ? copies.stream().mapToInt(Copy::group).toArray() : null);
    Presence.Occupied cells =
        visitor -> {
          for (int place = 0; place < copies.size(); place++) {
            for (int period : copies.get(place).shape().periods()) {
              visitor.visit(period, place);
            }
          }
        };
    long rows = copies.stream().mapToLong(copy -> copy.shape().periods().length).sum();
    Layout layout =
        new Layout(copies.size(), schema.periodCount(), rows, identities.clusters(), cells);
    return new MemorySource(
        schema, labels, layout, identities, k -> paste(copies, layout.tiles().get(k)));
  }

  private static List<Copy> copies(Tile tile, int[] wanted) {
    List<Copy> copies = new ArrayList<>();
    for (int lane = 0; lane < tile.lanes(); lane++) {
      if (Arrays.binarySearch(wanted, tile.unit(lane)) >= 0) {
        TileShape own = new TileShape(new int[] {tile.unit(lane)}, tile.shape().periods());
        copies.add(new Copy(tile.cluster(lane), tile.knownGroup(lane), own, tile.ofLane(lane)));
      }
    }
    return copies;
  }

  private static Tile.Columns paste(List<Copy> copies, TileShape shape) {
    int lanes = shape.units().length;
    double[][][] columns = new double[copies.get(0).values().length][shape.periods().length][lanes];
    for (int lane = 0; lane < lanes; lane++) {
      Copy copy = copies.get(shape.units()[lane]);
      for (int slot = 0; slot < shape.periods().length; slot++) {
        int own = copy.shape().slot(shape.periods()[slot]);
        for (int c = 0; c < columns.length; c++) {
          columns[c][slot][lane] = own < 0 ? Double.NaN : copy.values()[c][own];
        }
      }
    }
    return new Tile.Columns(columns, new boolean[columns.length]);
  }

  @Override
  public Schema schema() {
    return schema;
  }

  @Override
  public String unitLabel(int unit) {
    return labels.apply(unit);
  }

  @Override
  public <S> S reduce(Pass<S> pass, Run run) {
    InOrder<S> merged = new InOrder<>(pass);
    Run inner = within(run);
    run.forEach(blocks.size(), block -> merged.add(block, pass.over(blocks.get(block), inner)));
    return merged.total;
  }

  @Override
  public <T> Kept<T> keep(OfTile<T> value, Run run) {
    List<T> values = new ArrayList<>(Collections.nCopies(tiles.size(), null));
    Run inner = within(run);
    run.forEach(
        blocks.size(),
        block -> {
          for (Tile tile : blocks.get(block).tiles()) {
            inner.checkCancelled();
            values.set(tile.index(), value.of(tile, inner));
          }
        });
    return tile -> values.get(tile.index());
  }

  private Run within(Run run) {
    return blocks.size() < run.threads() ? run.quiet() : run.serial();
  }

  /** Merges each result as soon as the earlier ones are in, so that few wait in memory. */
  private static final class InOrder<S> {
    private final Pass<S> pass;
    private final Map<Integer, S> waiting = new HashMap<>();
    private int next;
    private S total;

    InOrder(Pass<S> pass) {
      this.pass = pass;
    }

    synchronized void add(int block, S result) {
      waiting.put(block, result);
      for (; waiting.containsKey(next); next++) {
        total = next == 0 ? waiting.remove(next) : pass.merge(total, waiting.remove(next));
      }
    }
  }

  /** The blocks, for another source to hand out. */
  public List<UnitBlock> blocks() {
    return Collections.unmodifiableList(blocks);
  }

  /** The tile that holds one of the panel's units, to line results up with the user's rows. */
  public Tile tileOf(int unit) {
    return tiles.get(layout.tile(unit));
  }

  /** The unit's lane in that tile. */
  public int laneOf(int unit) {
    return layout.lane(unit);
  }
}
