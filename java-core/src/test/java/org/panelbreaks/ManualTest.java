package org.panelbreaks;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.panelbreaks.inference.Estimator;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;

/** Compiles and runs the manual's Java examples, as users' programs outside the core. */
class ManualTest {
  private static final int ROWS = 400;

  /** The imports and the last lines are those of a released program, and must never change. */
  private static final String PROGRAM =
      """
      import java.util.List;
      import org.panelbreaks.common.CommonBreaks;
      import org.panelbreaks.inference.*;
      import org.panelbreaks.numerics.Run;
      import org.panelbreaks.panel.*;
      import org.panelbreaks.summary.FitSummary;

      public class Example {
        public static List<Object> run(
            List<String> printed, String[] countries, double[] years, double[] growth, double[] fdi) {
          %s
          return List.of(residuals, rows.notes(), FitSummary.of(fit, rows.panel()));
        }
      }
      """;

  @Test
  void theJavaExampleFindsABreak(@TempDir Path folder) throws Exception {
    String[] countries = new String[ROWS];
    double[] years = new double[ROWS];
    double[] growth = new double[ROWS];
    double[] fdi = new double[ROWS];
    Random random = new Random(1);
    for (int row = 0; row < ROWS; row++) {
      countries[row] = "country " + row / 10;
      years[row] = 2001 + row % 10;
      fdi[row] = random.nextGaussian();
      growth[row] = row / 10 + (years[row] < 2006 ? 1 : 2) * fdi[row] + 0.1 * random.nextGaussian();
    }
    compile(
        folder,
        "Example",
        PROGRAM.formatted(example("From Java").replace("System.out.println", "printed.add")));
    List<String> printed = new ArrayList<>();
    URL[] path = {folder.toUri().toURL()};
    try (URLClassLoader loader = new URLClassLoader(path, getClass().getClassLoader())) {
      List<?> results =
          (List<?>)
              loader
                  .loadClass("Example")
                  .getDeclaredMethods()[0]
                  .invoke(null, printed, countries, years, growth, fdi);
      assertEquals(List.of("2006"), printed);
      double squares = DoubleStream.of((double[]) results.get(0)).map(e -> e * e).sum();
      assertEquals(0.1, Math.sqrt(squares / ROWS), 0.02);
      assertTrue(results.get(2).toString().contains("2006"));
    }
  }

  @Test
  void theExampleOfAnEstimatorFindsAShift(@TempDir Path folder) throws Exception {
    String imports =
        Stream.of("data", "inference", "numerics", "panel", "search")
            .map(name -> "import org.panelbreaks." + name + ".*;")
            .collect(Collectors.joining("", "import java.util.stream.IntStream;", "public "));
    compile(folder, "MeanShift", imports + example("Adding an estimator"));
    double[][] y = {{1, 2}, {2, Double.NaN}, {1, 1}, {5, 4}, {4, 6}};
    Panel panel = Panel.of(Variable.of(Term.plain("y"), y), List.of(), 2, y.length);
    URL[] path = {folder.toUri().toURL()};
    try (URLClassLoader loader = new URLClassLoader(path, getClass().getClassLoader())) {
      Estimator shift = (Estimator) loader.loadClass("MeanShift").getConstructor().newInstance();
      assertEquals(3, shift.fit(panel).breaks().get(0).date());
    }
  }

  @Test
  void anEstimatorOfPanelsNeedsOnlyItsOneMethod(@TempDir Path folder) throws IOException {
    compile(
        folder,
        "Outside",
        """
        import org.panelbreaks.common.CommonBreaks;
        import org.panelbreaks.inference.*;
        import org.panelbreaks.numerics.Run;
        import org.panelbreaks.panel.Panel;

        public class Outside implements Estimator {
          Estimator inner = (panel, run, detail) -> CommonBreaks.withDefaults().fit(panel, run, detail);

          @Override
          public Fit fit(Panel panel, Run run, Detail detail) {
            return inner.fit(panel, run, detail);
          }
        }
        """);
  }

  private static String example(String heading) throws IOException {
    Matcher example =
        Pattern.compile("## " + heading + ".*?```java\n(.*?)```", Pattern.DOTALL)
            .matcher(Files.readString(Path.of("../docs/architecture.md")));
    assertTrue(example.find());
    return example.group(1);
  }

  private static void compile(Path folder, String name, String code) throws IOException {
    Path source = Files.writeString(folder.resolve(name + ".java"), code);
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    String classes = System.getProperty("java.class.path");
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, null, errors, "-proc:none", "-cp", classes, source.toString());
    assertEquals(0, status, errors::toString);
  }
}
