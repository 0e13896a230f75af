package org.panelbreaks.paper;

/** The forms in which a table can be asked for. */
public enum SheetFormat {
  LATEX,
  MARKDOWN,
  HTML,
  /** The cells themselves, from {@link Sheet#grid}. */
  DATA;

  /** The sheet as text in this format; null for {@link #DATA}. */
  public String write(Sheet sheet) {
    return switch (this) {
      case LATEX -> LatexSheet.write(sheet);
      case MARKDOWN -> MarkdownSheet.write(sheet);
      case HTML -> HtmlSheet.write(sheet);
      case DATA -> null;
    };
  }
}
