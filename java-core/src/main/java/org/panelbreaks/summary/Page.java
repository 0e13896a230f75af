package org.panelbreaks.summary;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.data.Schema;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Periods;

/** A summary as it is written, with the labels that its sections share. */
final class Page {
  private final List<Block> blocks = new ArrayList<>();
  private final Schema.Keys keys;
  private final Periods periods;
  private final boolean grouped;
  private final double confLevel;

  Page(Fit fit, Schema.Keys keys, Periods periods) {
    this.keys = keys;
    this.periods = periods;
    grouped = keys.group() != null || fit.estimates().stream().anyMatch(row -> row.group() > 1);
    confLevel = fit.settings().get("conf_level") instanceof Number n ? n.doubleValue() : 0.95;
  }

  List<Block> blocks() {
    return List.copyOf(blocks);
  }

  void heading(String text) {
    blocks.add(new Block.Heading(text));
  }

  /** Adds a paragraph, unless it is null or empty. */
  void text(String text) {
    if (text != null && !text.isEmpty()) {
      blocks.add(new Block.Text(text));
    }
  }

  /** Adds a table, and says where the rows that it leaves off are: in the fit's table so named. */
  void table(Grid<?> grid, String source) {
    blocks.add(grid.build());
    if (grid.leftOff() > 0) {
      text("The table `" + source + "` has " + Words.count(grid.leftOff(), "more row") + ".");
    }
  }

  /** A group's label, which is blank in a model without groups. */
  String group(int group) {
    if (!grouped) {
      return "";
    }
    if (group == Tables.NONE) {
      return "all";
    }
    return keys.group() != null ? keys.groupLabels().get(group - 1) : String.valueOf(group);
  }

  boolean isGrouped() {
    return grouped;
  }

  String date(int period) {
    return period == Tables.NONE ? "" : periods.label(period);
  }

  String span(int first, int last) {
    return first == last ? date(first) : date(first) + " to " + date(last);
  }

  /** The level of intervals, as in "95%". */
  String confidence() {
    return Words.percent(confLevel);
  }

  /** The level at which a test or a change is read as significant. */
  double significance() {
    return BigDecimal.ONE.subtract(BigDecimal.valueOf(confLevel)).doubleValue();
  }
}
