package org.panelbreaks.panel;

import java.io.Serializable;

/**
 * A remark for the user, in whole sentences.
 *
 * @param warning whether it puts the result in doubt, so that the host also raises it as a warning
 */
public record Note(String text, boolean warning) implements Serializable {
  public static Note info(String text) {
    return new Note(text, false);
  }

  public static Note doubt(String text) {
    return new Note(text, true);
  }

  /** A count with its noun: "1 row", "3 rows". */
  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }
}
