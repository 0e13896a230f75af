package org.panelbreaks.paper;

import java.util.List;
import org.panelbreaks.panel.Options;
import org.panelbreaks.paper.Sheet.Entry;

/** A sheet as one HTML table, with its rules inline so that it can be pasted anywhere. */
final class HtmlSheet {
  private static final String RULED = " style=\"border-top: 1px solid\"";

  private final Sheet sheet;
  private final StringBuilder html = new StringBuilder();

  private HtmlSheet(Sheet sheet) {
    this.sheet = sheet;
  }

  static String write(Sheet sheet) {
    return new HtmlSheet(sheet).table();
  }

  private String table() {
    // The classes keep MathJax from reading a label with dollar signs as a formula.
    html.append("<table class=\"tex2jax_ignore mathjax_ignore\"");
    html.append(" style=\"border-collapse: collapse\">\n");
    section("thead", "th", sheet.head());
    sheet.blocks().forEach(block -> section("tbody", "td", block));
    Entry notes = new Entry(String.join(" ", sheet.notes()), 0, sheet.sides().size());
    section("tfoot", "td", List.of(List.of(notes)));
    return html.append("</table>\n").toString();
  }

  private void section(String part, String tag, List<List<Entry>> rows) {
    html.append('<').append(part).append(RULED).append(">\n");
    for (List<Entry> row : rows) {
      html.append("<tr>");
      int column = 0;
      for (Entry entry : row) {
        html.append('<').append(tag);
        html.append(entry.span() == 1 ? "" : " colspan=\"" + entry.span() + "\"");
        html.append(" style=\"padding: 0 0.5em; text-align: ");
        html.append(Options.spelling(sheet.sides().get(column))).append("\">");
        html.append(entry.text().replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"));
        html.append(entry.stars() == 0 ? "" : "<sup>" + "*".repeat(entry.stars()) + "</sup>");
        html.append("</").append(tag).append('>');
        column += entry.span();
      }
      html.append("</tr>\n");
    }
    html.append("</").append(part).append(">\n");
  }
}
