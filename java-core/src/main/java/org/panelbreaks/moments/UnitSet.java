package org.panelbreaks.moments;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;

/**
 * A set of units, arranged for passes with one cluster in each lane. Clusters are sorted by size,
 * and layer k holds the k-th unit of each cluster that has one.
 */
public final class UnitSet {
  private static final int MOST_TASKS = 64;
  private static final double MOST_PARTIAL_SUMS = 8e6;
  private static final double THREAD_WORTHY_CELLS = 20_000;

  private final Panel panel;
  private final int[] units;
  private final int[][] layers;

  /** One thread's share of a pass. It may keep scratch space between calls, but no results. */
  public interface Pass {
    /** Adds the clusters from {@code first} on to the sums. */
    void add(int first, int count, double[] sums);
  }

  /** Takes the units in ascending order. */
  public UnitSet(Panel panel, int[] units) {
    this.panel = panel;
    this.units = units;
    layers = panel.clusters() == null ? new int[][] {units} : layered(panel.clusters().ofUnit());
  }

  private int[][] layered(int[] clusterOf) {
    int[] sizes = new int[panel.clusters().labels().size()];
    for (int unit : units) {
      sizes[clusterOf[unit]]++;
    }
    List<Integer> bySize =
        IntStream.range(0, sizes.length)
            .boxed()
            .sorted(Comparator.comparingInt(cluster -> -sizes[cluster]))
            .toList();
    int[] lane = new int[sizes.length];
    for (int place = 0; place < lane.length; place++) {
      lane[bySize.get(place)] = place;
    }
    int[][] arranged = new int[Math.max(1, sizes[bySize.get(0)])][];
    int alive = lane.length;
    for (int layer = 0; layer < arranged.length; layer++) {
      while (alive > 0 && sizes[bySize.get(alive - 1)] <= layer) {
        alive--;
      }
      arranged[layer] = new int[alive];
    }
    int[] filled = new int[sizes.length];
    for (int unit : units) {
      arranged[filled[clusterOf[unit]]++][lane[clusterOf[unit]]] = unit;
    }
    return arranged;
  }

  public int[] units() {
    return units;
  }

  public int size() {
    return units.length;
  }

  public int clusters() {
    return layers[0].length;
  }

  public int[][] layers() {
    return layers;
  }

  /** By the panel's units, whether each is in the sample. */
  public boolean[] members() {
    boolean[] members = new boolean[panel.unitCount()];
    for (int unit : units) {
      members[unit] = true;
    }
    return members;
  }

  /** The run to use for a pass: small ones are not worth a second thread. */
  public Run sized(Run run) {
    return (double) units.length * panel.periodCount() < THREAD_WORTHY_CELLS ? run.serial() : run;
  }

  /** Sums a pass over fixed blocks of clusters, in an order that does not depend on threads. */
  public double[] sum(int width, int length, Run run, Supplier<Pass> passes) {
    int blocks = (clusters() + width - 1) / width;
    int tasks =
        (int) Math.max(1, Math.min(Math.min(blocks, MOST_TASKS), MOST_PARTIAL_SUMS / length));
    Queue<Pass> idle = new ConcurrentLinkedQueue<>();
    List<double[]> parts =
        sized(run)
            .map(
                tasks,
                task -> {
                  Pass pass = Objects.requireNonNullElseGet(idle.poll(), passes);
                  double[] sums = new double[length];
                  long end = (task + 1L) * blocks / tasks;
                  for (int block = (int) ((long) task * blocks / tasks); block < end; block++) {
                    run.checkCancelled();
                    pass.add(block * width, Math.min(width, clusters() - block * width), sums);
                  }
                  idle.add(pass);
                  return sums;
                });
    for (int task = 1; task < tasks; task++) {
      Lanes.add(parts.get(0), 1, parts.get(task), length);
    }
    return parts.get(0);
  }
}
