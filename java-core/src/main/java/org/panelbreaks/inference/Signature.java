package org.panelbreaks.inference;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.panelbreaks.data.Schema;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;

/**
 * What an estimator takes and gives. It refuses whatever is not listed here, so nothing is ignored
 * silently.
 *
 * @param name of the function that R and Python users call
 * @param title of its summary
 * @param tables those that it can fill, by their rows in {@link Tables}
 * @param remedies what to do instead, for some of the inputs that it does not take
 */
public record Signature(
    String name,
    String title,
    List<String> arguments,
    List<Input> inputs,
    List<Class<? extends Record>> tables,
    Map<Input, String> remedies) {

  /** The data beside the outcome and the regressors that a panel may have. */
  public enum Input {
    INSTRUMENTS("instruments", Schema::hasInstruments),
    WEIGHTS("`weights`", schema -> schema.weights() != null),
    CLUSTER("`cluster`", Schema::hasClusters),
    KNOWN_GROUPS("column of `groups`", Schema::hasKnownGroups),
    KNOWN_FACTORS("`known_factors`", schema -> !schema.knownFactors().isEmpty());

    private final String words;
    private final Predicate<Schema> given;

    Input(String words, Predicate<Schema> given) {
      this.words = words;
      this.given = given;
    }
  }

  /** An estimator that takes and gives nothing yet. */
  public static Signature of(String name, String title) {
    return new Signature(name, title, List.of(), List.of(), List.of(), Map.of());
  }

  /** This one under another name, to add to. */
  public Signature renamed(String otherName, String otherTitle) {
    return new Signature(otherName, otherTitle, arguments, inputs, tables, remedies);
  }

  public Signature takes(String... more) {
    return new Signature(name, title, joined(arguments, List.of(more)), inputs, tables, remedies);
  }

  public Signature takes(Input... more) {
    return new Signature(name, title, arguments, joined(inputs, List.of(more)), tables, remedies);
  }

  public Signature gives(List<Class<? extends Record>> more) {
    return new Signature(name, title, arguments, inputs, joined(tables, more), remedies);
  }

  /** Says what a user who brings this input should do, where dropping it is not the answer. */
  public Signature refuses(Input input, String remedy) {
    Map<Input, String> more = new HashMap<>(remedies);
    more.put(input, remedy);
    return new Signature(name, title, arguments, inputs, tables, Map.copyOf(more));
  }

  /** Refuses an argument that is not listed. */
  public void check(Options options) {
    options.requireOnly(name, arguments);
  }

  /** Refuses an input that is not listed. */
  public void check(Schema schema) {
    for (Input input : Input.values()) {
      if (input.given.test(schema) && !inputs.contains(input)) {
        throw new PanelException(
            name + " takes no " + input.words + ". " + remedies.getOrDefault(input, "Drop it."));
      }
    }
  }

  private static <T> List<T> joined(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
