package org.panelbreaks.panel;

/** Bad input. The message names the datum and the remedy, and is shown to the user as it is. */
public final class PanelException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public PanelException(String message) {
    super(message);
  }
}
