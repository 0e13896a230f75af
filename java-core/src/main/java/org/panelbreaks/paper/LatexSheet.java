package org.panelbreaks.paper;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.panelbreaks.paper.Sheet.Entry;

/** A sheet as a {@code tabular} that needs no package. */
final class LatexSheet {
  private static final String RULE = "\\hline";
  private static final Pattern NEGATIVE = Pattern.compile("-[\\d.]+(e[-+]\\d+)?( \\[.*])?");

  // Greek letters have no text form in pdfLaTeX's default fonts. Those left out look like Latin.
  private static final String GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ";
  private static final String[] GREEK_NAMES =
      ("alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma"
              + " tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon"
              + " Phi Psi Omega")
          .split(" ");
  private static final Pattern GREEK_WORD = Pattern.compile("\\p{IsGreek}{3}");

  private LatexSheet() {}

  static String write(Sheet sheet) {
    List<List<String>> cells =
        Stream.concat(sheet.head().stream(), sheet.blocks().stream().flatMap(List::stream))
            .map(row -> row.stream().map(LatexSheet::cell).toList())
            .toList();
    Iterator<String> rows =
        sheet.padded(cells).stream().map(row -> String.join(" & ", row) + " \\\\").iterator();
    String columns =
        sheet.sides().stream()
            .map(side -> String.valueOf("lcr".charAt(side.ordinal())))
            .collect(Collectors.joining());
    List<String> lines = new ArrayList<>(List.of("\\begin{tabular}{" + columns + "}", RULE));
    for (List<Entry> row : sheet.head()) {
      lines.add(rows.next() + underlines(row));
    }
    for (List<List<Entry>> block : sheet.blocks()) {
      lines.add(RULE);
      block.forEach(row -> lines.add(rows.next()));
    }
    lines.add(RULE);
    for (String note : sheet.notes()) {
      lines.add(spanning(columns.length(), "l", "\\footnotesize " + escaped(note)) + " \\\\");
    }
    lines.add("\\end{tabular}\n");
    return String.join("\n", lines);
  }

  private static String cell(Entry entry) {
    String text =
        NEGATIVE.matcher(entry.text()).matches()
            ? "$-$" + escaped(entry.text().substring(1))
            : escaped(entry.text());
    text += entry.stars() == 0 ? "" : "$^{" + "*".repeat(entry.stars()) + "}$";
    return entry.span() == 1 ? text : spanning(entry.span(), "c", text);
  }

  private static String spanning(int span, String side, String text) {
    return "\\multicolumn{" + span + "}{" + side + "}{" + text + "}";
  }

  /** Rules under the headings that span columns. */
  private static String underlines(List<Entry> row) {
    StringBuilder rules = new StringBuilder();
    int before = 0;
    for (Entry entry : row) {
      if (entry.span() > 1 && !entry.text().isEmpty()) {
        rules.append(" \\cline{").append(before + 1).append('-');
        rules.append(before + entry.span()).append('}');
      }
      before += entry.span();
    }
    return rules.toString();
  }

  private static String escaped(String text) {
    boolean symbols = !GREEK_WORD.matcher(text).find();
    StringBuilder latex = new StringBuilder();
    for (int k = 0; k < text.length(); k++) {
      char letter = text.charAt(k);
      int greek = symbols ? GREEK.indexOf(letter) : -1;
      // Two hyphens or apostrophes would be set as one other sign.
      if (k > 0 && text.charAt(k - 1) == letter && (letter == '-' || letter == '\'')) {
        latex.append("{}");
      }
      latex.append(greek < 0 ? escaped(letter) : "$\\" + GREEK_NAMES[greek] + "$");
    }
    return latex.toString();
  }

  private static String escaped(char letter) {
    return switch (letter) {
      case '&', '%', '$', '#', '_', '{', '}' -> "\\" + letter;
      case '\\' -> "\\textbackslash{}";
      case '~' -> "\\textasciitilde{}";
      case '^' -> "\\textasciicircum{}";
      case '<' -> "\\textless{}";
      case '>' -> "\\textgreater{}";
      case '|' -> "\\textbar{}";
      case '`' -> "\\textasciigrave{}";
      case '"' -> "\\texttt{\\char34}";
      // After a line's end, these would be read as its options.
      case '[', ']', '*' -> "{" + letter + "}";
      case '–' -> "--";
      case '−' -> "$-$";
      case '≤' -> "$\\leq$";
      case '≥' -> "$\\geq$";
      default -> String.valueOf(letter);
    };
  }
}
