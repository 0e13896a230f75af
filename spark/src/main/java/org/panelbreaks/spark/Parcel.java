package org.panelbreaks.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.panelbreaks.data.Kept;

/**
 * A function on its way to the executors. The kept values that it reads travel as their numbers.
 *
 * @param <F> the function
 */
final class Parcel<F> implements Serializable {
  private static final long serialVersionUID = 1;

  private final byte[] bytes;
  private final transient List<KeptOnSpark<?>> needs = new ArrayList<>();

  private record Need(int id) implements Serializable {}

  Parcel(F function) {
    bytes =
        Wire.pack(
            function,
            part ->
                part instanceof KeptOnSpark<?> kept && needs.add(kept)
                    ? new Need(kept.id())
                    : part);
  }

  /** On the driver only. */
  List<KeptOnSpark<?>> needs() {
    return needs;
  }

  /** The function, reading these kept values. */
  F open(IntFunction<Kept<?>> byId) {
    return Wire.unpack(bytes, part -> part instanceof Need need ? byId.apply(need.id) : part);
  }
}
