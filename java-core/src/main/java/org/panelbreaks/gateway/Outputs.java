package org.panelbreaks.gateway;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Column;

/**
 * Output arrays of one length, which are computed together, a block at a time, as they are sent.
 */
record Outputs(List<String> names, int length, Supplier<BlockVisitor> readers) {
  /** Fills or takes the same block of every array. A reader serves one thread. */
  interface BlockVisitor {
    void visit(int from, int count, double[][] values);
  }

  static Outputs of(String name, Column column) {
    BlockVisitor reader = (from, count, into) -> column.read(from, count, into[0]);
    return new Outputs(List.of(name), column.length(), () -> reader);
  }

  /** Hands over every block, on the run's threads and in no fixed order. */
  void forEachBlock(Run run, BlockVisitor taker) {
    run.forRanges(
        length,
        Column.BLOCK,
        () -> {
          BlockVisitor reader = readers.get();
          double[][] values = new double[names.size()][Math.min(Column.BLOCK, length)];
          return (from, count) -> {
            reader.visit(from, count, values);
            taker.visit(from, count, values);
          };
        });
  }

  /** The array with this name among those of a reply, and those that are computed with it. */
  static Map<String, double[]> toArrays(List<Outputs> reply, String name, Run run) {
    Outputs outputs =
        reply.stream()
            .filter(some -> some.names.contains(name))
            .findFirst()
            .orElseThrow(
                () -> new IllegalStateException("The job has no output array named " + name));
    double[][] all = new double[outputs.names.size()][outputs.length];
    outputs.forEachBlock(
        run,
        (from, count, values) -> {
          for (int k = 0; k < all.length; k++) {
            System.arraycopy(values[k], 0, all[k], from, count);
          }
        });
    return outputs.names.stream()
        .collect(Collectors.toMap(own -> own, own -> all[outputs.names.indexOf(own)]));
  }
}
