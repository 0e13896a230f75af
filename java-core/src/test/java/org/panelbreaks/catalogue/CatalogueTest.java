package org.panelbreaks.catalogue;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.panelbreaks.cce.CceBreaks;
import org.panelbreaks.inference.Signature;
import org.panelbreaks.inference.Signature.Input;
import org.panelbreaks.panel.Column;
import org.panelbreaks.panel.Key;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Rows;
import org.panelbreaks.simulation.Estimators;

class CatalogueTest {
  /** The wrappers and the gateway act on these, so no estimator sees them. */
  private static final List<String> OF_EVERY_CALL = List.of("time_step", "threads", "progress");

  private static final Map<Input, String> ARGUMENT_OF =
      Map.of(
          Input.WEIGHTS,
          "weights",
          Input.CLUSTER,
          "cluster",
          Input.KNOWN_GROUPS,
          "groups",
          Input.KNOWN_FACTORS,
          "known_factors");

  @Test
  void theReferenceSaysWhichEstimatorTakesEachArgument() throws IOException {
    assertEquals(
        byName(
            signature ->
                Stream.of(
                        OF_EVERY_CALL,
                        signature.arguments(),
                        signature.inputs().stream()
                            .filter(ARGUMENT_OF::containsKey)
                            .map(ARGUMENT_OF::get)
                            .toList())
                    .flatMap(List::stream)),
        documented("| argument |"));
  }

  @Test
  void theReferenceSaysWhichEstimatorFillsEachTable() throws IOException {
    assertEquals(
        byName(
            signature ->
                Stream.of(ResultTable.values())
                    .filter(table -> signature.tables().contains(table.rows()))
                    .map(Options::spelling)),
        documented("| table |"));
  }

  @Test
  void everyTableOfASignatureHasAName() {
    List<?> named = Stream.of(ResultTable.values()).map(ResultTable::rows).toList();
    Catalogue.signatures().forEach(one -> assertTrue(named.containsAll(one.tables()), one.name()));
  }

  @Test
  void anotherEstimatorsArgumentIsRefusedWithThoseThatTakeIt() {
    assertEquals(
        "effect_breaks has no argument `shared`. Drop it, or use grouped_breaks.",
        refusal(() -> Catalogue.named("effect_breaks", Options.none().with("shared", "x"))));
  }

  @Test
  void everyEstimatorRefusesWhatItsSignatureLacks() {
    double[] values = {1, 2, 4, 3};
    Key units = Key.of("unit", new String[] {"a", "a", "b", "b"});
    for (Signature signature : Catalogue.signatures()) {
      String name = signature.name();
      String unknown = refusal(() -> Catalogue.named(name, Options.none().with("colour", 1)));
      assertTrue(unknown.startsWith(name + " has no argument `colour`. It takes "), unknown);
      for (Input input : Input.values()) {
        Rows.Builder rows =
            Rows.of(units, "time", new double[] {1, 2, 1, 2})
                .outcome("y", values)
                .regressor("x", values);
        switch (input) {
          case INSTRUMENTS -> rows.instrument("z", values);
          case WEIGHTS -> rows.weights("w", Column.of(values));
          case CLUSTER -> rows.cluster(units);
          case KNOWN_FACTORS -> rows.knownFactor("f", Column.of(values));
          default -> rows.knownGroups(units);
        }
        if (!signature.inputs().contains(input)) {
          String message =
              refusal(() -> Catalogue.named(name, Options.none()).fit(rows.layOut().panel()));
          assertTrue(message.startsWith(name + " takes no "), message);
          assertTrue(message.contains(ARGUMENT_OF.getOrDefault(input, "instruments")), message);
        }
      }
    }
  }

  @Test
  void estimatorsAreFoundByName() {
    assertInstanceOf(CceBreaks.class, Estimators.named("cce_breaks", Options.none()));
    assertTrue(refusal(() -> Catalogue.named("cce", Options.none())).contains("cce_breaks"));
  }

  private static String refusal(Executable call) {
    return assertThrows(PanelException.class, call).getMessage();
  }

  /** For each name that some signature has, the estimators that have it. */
  private static Map<String, Set<String>> byName(Function<Signature, Stream<String>> names) {
    Map<String, Set<String>> byName = new TreeMap<>();
    for (Signature signature : Catalogue.signatures()) {
      names
          .apply(signature)
          .forEach(
              name -> byName.computeIfAbsent(name, k -> new TreeSet<>()).add(signature.name()));
    }
    return byName;
  }

  /** The same from the first and last columns of the reference's table with this header. */
  private static Map<String, Set<String>> documented(String header) throws IOException {
    Map<String, Set<String>> byName = new TreeMap<>();
    Files.readAllLines(Path.of("../docs/reference.md")).stream()
        .dropWhile(line -> !line.startsWith(header))
        .takeWhile(line -> line.startsWith("|"))
        .skip(2)
        .map(line -> line.split("\\|"))
        .forEach(
            cells ->
                Pattern.compile("`(\\w+)`")
                    .matcher(cells[1])
                    .results()
                    .forEach(name -> byName.put(name.group(1), meant(cells[cells.length - 1]))));
    return byName;
  }

  /** Reads "all", "all but effect" or "common, grouped". A name may drop its "_breaks". */
  private static Set<String> meant(String where) {
    List<String> all = Catalogue.signatures().stream().map(Signature::name).toList();
    List<String> named = new ArrayList<>();
    for (String word : where.replace("`", "").trim().split("[, ]+")) {
      if (!List.of("all", "but", "and").contains(word)) {
        named.add(all.contains(word) ? word : word + "_breaks");
      }
    }
    return new TreeSet<>(
        where.trim().startsWith("all")
            ? all.stream().filter(name -> !named.contains(name)).toList()
            : named);
  }
}
