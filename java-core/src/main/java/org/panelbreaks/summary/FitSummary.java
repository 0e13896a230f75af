package org.panelbreaks.summary;

import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Panel;

/** A fit in words and small tables. */
public final class FitSummary {
  private FitSummary() {}

  /** The summary of a fit to this panel. The formula may be null. */
  public static List<Block> of(Fit fit, Panel panel, String formula, List<Note> notes) {
    List<Block> blocks = new ArrayList<>();
    blocks.add(new Block.Heading(fit.estimator()));
    blocks.add(new Block.Text(String.join(" ", fit.description())));
    notes.forEach(note -> blocks.add(new Block.Text(note.text())));
    return blocks;
  }
}
