package org.panelbreaks.data;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.TileShape;

/** Draws panels of whole clusters, with replacement, from a copy in memory. */
public final class Resampler {
  private final UnitSource whole;
  private final List<List<MemorySource.Copy>> clusters;

  /**
   * A drawn panel. A cluster that is drawn twice counts as two, and so do its units.
   *
   * @param origins the unit that each of its units repeats
   */
  public record Drawn(UnitSource source, int[] origins) {}

  /** Copies the data, which each thread then holds once more. */
  public Resampler(UnitSource whole, Run run) {
    this.whole = whole;
    if (!whole.isInMemory()) {
      throw new PanelException(
          "The bootstrap needs the data in memory. Use the default `vcov`, or collect a sample.");
    }
    Schema schema = whole.schema();
    Limits.requireMemory(
        (double) Double.BYTES
            * schema.keys().rows()
            * schema.modelFields().size()
            * (1 + run.threads()),
        "The bootstrap of " + schema.keys().rows() + " rows",
        "Use fewer `threads`, or the default `vcov`.");
    Map<Integer, List<MemorySource.Copy>> byCluster = new TreeMap<>();
    for (MemorySource.Copy copy :
        MemorySource.copiesOf(whole, Indices.where(schema.unitCount(), any -> true), run)) {
      if (copy.cluster() >= 0) {
        byCluster.computeIfAbsent(copy.cluster(), key -> new ArrayList<>()).add(copy);
      }
    }
    clusters = List.copyOf(byCluster.values());
  }

  public int clusters() {
    return clusters.size();
  }

  /** As many clusters as the panel has. */
  public Drawn draw(Rng rng) {
    List<MemorySource.Copy> copies = new ArrayList<>();
    IntStream.Builder units = IntStream.builder();
    for (int cluster = 0; cluster < clusters.size(); cluster++) {
      for (MemorySource.Copy copy : clusters.get(rng.below(clusters.size()))) {
        TileShape shape = new TileShape(new int[] {copies.size()}, copy.shape().periods());
        copies.add(new MemorySource.Copy(cluster, copy.group(), shape, copy.values()));
        units.add(copy.unit());
      }
    }
    int[] origins = units.build().toArray();
    Schema schema = whole.schema().withUnitCount(origins.length);
    return new Drawn(
        MemorySource.pasted(schema, unit -> whole.unitLabel(origins[unit]), copies), origins);
  }
}
