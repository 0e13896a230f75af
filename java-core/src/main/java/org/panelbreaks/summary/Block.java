package org.panelbreaks.summary;

import java.util.List;

/** One piece of a summary, which a host renders as text, HTML, Markdown or LaTeX. */
public sealed interface Block {
  /** A title. The first names the fit; the others name its sections. */
  record Heading(String text) implements Block {}

  /** A paragraph. */
  record Text(String text) implements Block {}

  /** Rows of formatted cells, with a header and an alignment for each column. */
  record Table(List<String> header, List<Align> align, List<List<String>> rows) implements Block {}

  /** The side of its column that a cell keeps to. */
  enum Align {
    LEFT,
    RIGHT
  }
}
