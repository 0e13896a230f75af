package org.panelbreaks.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.panelbreaks.panel.Term;

/**
 * A design's formula, such as {@code y ~ l(y) + x - 1 | l(y, 2) + x - 1}. Designs need only plain
 * columns and lags; users' formulas are evaluated by R and Python.
 */
public record Formula(
    String text, List<Lagged> regressors, List<Lagged> instruments, boolean intercept) {
  /** The outcome's name in every design. */
  public static final String OUTCOME = "y";

  private static final Pattern LAG = Pattern.compile("l\\((\\w+)(?:, (\\d+))?\\)");

  /** One of a sample's columns, lagged by some periods or none. */
  public record Lagged(Term term, String source, int lag) {}

  static Formula parse(String text) {
    String[] parts = text.substring(text.indexOf('~') + 1).split("\\|");
    return new Formula(
        text,
        columns(parts[0]),
        parts.length > 1 ? columns(parts[1]) : List.of(),
        !parts[0].contains("- 1"));
  }

  private static List<Lagged> columns(String sum) {
    List<Lagged> columns = new ArrayList<>();
    for (String written : sum.replace("- 1", "").split("\\+")) {
      String name = written.strip();
      Matcher lagged = LAG.matcher(name);
      if (lagged.matches()) {
        String source = lagged.group(1);
        int lag = lagged.group(2) == null ? 1 : Integer.parseInt(lagged.group(2));
        Term term = new Term(name, name, true, source.equals(OUTCOME) ? lag : 0);
        columns.add(new Lagged(term, source, lag));
      } else {
        columns.add(new Lagged(Term.plain(name), name, 0));
      }
    }
    return List.copyOf(columns);
  }
}
