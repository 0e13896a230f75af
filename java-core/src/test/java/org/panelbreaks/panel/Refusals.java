package org.panelbreaks.panel;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.function.Executable;

/** Checks on the wording of errors and notes. */
public final class Refusals {
  private Refusals() {}

  public static void assertRefused(Executable call, String... parts) {
    assertMentions(assertThrows(PanelException.class, call).getMessage(), parts);
  }

  public static void assertMentions(String text, String... parts) {
    for (String part : parts) {
      assertTrue(text.contains(part), () -> "No \"" + part + "\" in: " + text);
    }
  }
}
