package org.panelbreaks.pins;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * Holds an estimator to the recorded results of seeded fits, through the gateway alone. The records
 * are in src/test/resources/pins, where a line that starts with "# " is a case for {@link
 * PinPanel}. Recorded columns, tests and notes must be there; further ones may be.
 *
 * <p>To add a case or to correct a wrong result, run the estimator's test with the environment
 * variable RECORD_NUMBERS or RECORD_NOTES set to a regular expression. The cases in which it is
 * found are recorded anew; read the difference before you commit it.
 */
abstract class PinnedTest {
  private static final Path RECORDS = Path.of("src/test/resources/pins");

  private final String estimator;

  PinnedTest(String estimator) {
    this.estimator = estimator;
  }

  @TestFactory
  Stream<DynamicTest> fitsAgreeWithTheRecord() throws IOException {
    Path numbersFile = RECORDS.resolve(estimator + ".numbers.txt");
    Path notesFile = RECORDS.resolve(estimator + ".notes.txt");
    Map<String, List<String>> numbers = read(numbersFile);
    Map<String, List<String>> notes = read(notesFile);
    assertFalse(numbers.isEmpty());
    return List.copyOf(numbers.keySet()).stream()
        .map(
            name ->
                dynamicTest(
                    name,
                    () -> {
                      PinnedFit fit = new PinnedFit(estimator, name);
                      if (asked("RECORD_NUMBERS", name)) {
                        numbers.put(name, fit.lines());
                        write(numbersFile, numbers);
                      }
                      if (asked("RECORD_NOTES", name)) {
                        notes.put(name, fit.notes());
                        write(notesFile, notes);
                      }
                      check(name, fit, numbers.get(name), notes.get(name));
                    }));
  }

  private static void check(String name, PinnedFit fit, List<String> numbers, List<String> notes) {
    assertTrue(!numbers.isEmpty() && notes != null, name + " has not been recorded");
    assertEquals("", String.join("\n", fit.differences(numbers)), "Numbers of " + name);
    List<String> lost = notes.stream().filter(note -> !fit.notes().contains(note)).toList();
    assertEquals(List.of(), lost, () -> "Notes of " + name + " are " + fit.notes());
  }

  private static boolean asked(String variable, String name) {
    String pattern = System.getenv(variable);
    return pattern != null && Pattern.compile(pattern).matcher(name).find();
  }

  private static Map<String, List<String>> read(Path file) throws IOException {
    Map<String, List<String>> cases = new LinkedHashMap<>();
    List<String> lines = null;
    for (String line : Files.readAllLines(file)) {
      if (line.startsWith("# ")) {
        lines = cases.computeIfAbsent(line.substring(2), name -> new ArrayList<>());
      } else {
        lines.add(line);
      }
    }
    return cases;
  }

  private static void write(Path file, Map<String, List<String>> cases) throws IOException {
    List<String> all = new ArrayList<>();
    cases.forEach(
        (name, lines) -> {
          all.add("# " + name);
          all.addAll(lines);
        });
    Files.write(file, all);
  }
}
