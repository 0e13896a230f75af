package org.panelbreaks.data;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;

/**
 * A source that behaves as a cluster would: each pass, result and kept value crosses a wire, and
 * the blocks are visited in a shuffled order.
 */
public final class TravellingSource implements UnitSource, AutoCloseable {
  private static final Map<Integer, Map<Integer, Object>> STORES = new ConcurrentHashMap<>();
  private static final AtomicInteger NEXT = new AtomicInteger();

  private final MemorySource home;
  private final List<UnitBlock> blocks;
  private final List<Integer> stores = Collections.synchronizedList(new ArrayList<>());
  private final Random random = new Random(1);

  /** A handle that carries no values with it. */
  private record Stored<T>(int store) implements Kept<T> {
    @Override
    @SuppressWarnings("unchecked")
    public T of(Tile tile) {
      return (T) STORES.get(store).get(tile.index());
    }
  }

  public TravellingSource(Panel panel) {
    home = MemorySource.of(panel);
    blocks = home.blocks().stream().map(TravellingSource::sent).toList();
  }

  @Override
  public Schema schema() {
    return home.schema();
  }

  @Override
  public String unitLabel(int unit) {
    return home.unitLabel(unit);
  }

  @Override
  public <S> S reduce(Pass<S> pass, Run run) {
    Map<Integer, S> results = new TreeMap<>();
    for (int block : shuffled()) {
      results.put(block, sent(sent(pass).over(blocks.get(block), run.serial())));
    }
    return results.values().stream().reduce(pass::merge).orElseThrow();
  }

  @Override
  public <T> Kept<T> keep(OfTile<T> value, Run run) {
    Map<Integer, Object> values = new HashMap<>();
    for (int block : shuffled()) {
      OfTile<T> arrived = sent(value);
      for (Tile tile : blocks.get(block).tiles()) {
        values.put(tile.index(), sent(arrived.of(tile, run.serial())));
      }
    }
    int store = NEXT.incrementAndGet();
    STORES.put(store, values);
    stores.add(store);
    return new Stored<>(store);
  }

  public int blocks() {
    return blocks.size();
  }

  @Override
  public void close() {
    stores.forEach(STORES::remove);
  }

  private List<Integer> shuffled() {
    List<Integer> order = new ArrayList<>();
    blocks.forEach(block -> order.add(order.size()));
    Collections.shuffle(order, random);
    return order;
  }

  @SuppressWarnings("unchecked")
  private static <T> T sent(T value) {
    try {
      ByteArrayOutputStream wire = new ByteArrayOutputStream();
      try (ObjectOutputStream out = new ObjectOutputStream(wire)) {
        out.writeObject(value);
      }
      return (T) new ObjectInputStream(new ByteArrayInputStream(wire.toByteArray())).readObject();
    } catch (IOException | ClassNotFoundException failure) {
      throw new AssertionError("A pass, or what it made, cannot be sent.", failure);
    }
  }
}
