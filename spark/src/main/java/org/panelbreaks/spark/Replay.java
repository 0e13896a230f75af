package org.panelbreaks.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.data.UnitSource;

/**
 * A function with the recipes of all the kept values behind it, so that one task can run it when
 * nothing is cached any more.
 *
 * @param steps in the order in which the values were kept
 * @param <F> the function
 */
record Replay<F>(List<Replay.Step> steps, Parcel<F> function) implements Serializable {

  /**
   * One kept value.
   *
   * @param spent the values that no later step reads
   */
  record Step(int id, Parcel<? extends UnitSource.OfTile<?>> recipe, int[] spent)
      implements Serializable {}

  static <F> Replay<F> of(F function) {
    Parcel<F> parcel = new Parcel<>(function);
    TreeMap<Integer, KeptOnSpark<?>> waiting = new TreeMap<>();
    parcel.needs().forEach(need -> waiting.put(need.id(), need));
    List<Step> steps = new ArrayList<>();
    while (!waiting.isEmpty()) {
      KeptOnSpark<?> latest = waiting.pollLastEntry().getValue();
      IntStream.Builder spent = IntStream.builder();
      for (KeptOnSpark<?> need : latest.recipe().needs()) {
        if (waiting.put(need.id(), need) == null) {
          spent.add(need.id());
        }
      }
      steps.add(new Step(latest.id(), latest.recipe(), spent.build().toArray()));
    }
    Collections.reverse(steps);
    return new Replay<>(steps, parcel);
  }

  F open(List<UnitBlock> blocks) {
    Site site = new Site(Sealed.of(() -> blocks));
    for (Step step : steps) {
      site.with(step.id, Sealed.of(() -> site.compute(step.recipe)));
      IntStream.of(step.spent).forEach(site::forget);
    }
    return function.open(site::kept);
  }
}
