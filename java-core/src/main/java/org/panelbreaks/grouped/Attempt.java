package org.panelbreaks.grouped;

import java.util.function.Function;
import org.panelbreaks.panel.PanelException;

/**
 * A candidate's result, or why it cannot be fitted. A search reads which it is.
 *
 * @param value null if it cannot be fitted
 * @param obstacle the cause and the remedy, in the user's terms; or null
 */
record Attempt<T>(T value, String obstacle) {
  static <T> Attempt<T> of(T value) {
    return new Attempt<>(value, null);
  }

  static <T> Attempt<T> refused(String obstacle) {
    return new Attempt<>(null, obstacle);
  }

  boolean isRefused() {
    return obstacle != null;
  }

  /** Goes on from the result, if there is one. */
  <U> Attempt<U> then(Function<T, Attempt<U>> next) {
    return isRefused() ? refused(obstacle) : next.apply(value);
  }

  /** The result of a candidate that the user asked for. */
  T required() {
    if (isRefused()) {
      throw new PanelException(obstacle);
    }
    return value;
  }
}
