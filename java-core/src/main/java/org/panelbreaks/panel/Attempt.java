package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/**
 * A candidate's result, or why it cannot be fitted. A search reads which it is.
 *
 * @param <T> the result
 * @param value null if it cannot be fitted
 * @param obstacle the cause and the remedy, in the user's terms; or null
 */
public record Attempt<T>(T value, String obstacle) {
  public static <T> Attempt<T> of(T value) {
    return new Attempt<>(value, null);
  }

  public static <T> Attempt<T> refused(String obstacle) {
    return new Attempt<>(null, obstacle);
  }

  /** Goes on to the fit only if nothing stands in its way. */
  public static <T> Attempt<T> unless(Optional<String> obstacle, Supplier<Attempt<T>> next) {
    return obstacle.isPresent() ? refused(obstacle.get()) : next.get();
  }

  /** So many results, or the first obstacle to one. */
  public static <T> Attempt<List<T>> all(int count, IntFunction<Attempt<T>> each) {
    List<T> values = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      Attempt<T> one = each.apply(k);
      if (one.isRefused()) {
        return refused(one.obstacle);
      }
      values.add(one.value);
    }
    return of(values);
  }

  /** Keeps the result only if this check finds no fault in it. */
  public Attempt<T> unless(Function<T, Optional<String>> check) {
    return then(made -> unless(check.apply(made), () -> this));
  }

  /** Stops at an obstacle to something that the user asked for. */
  public static void require(Optional<String> obstacle) {
    if (obstacle.isPresent()) {
      throw new PanelException(obstacle.get());
    }
  }

  public Optional<T> optional() {
    return Optional.ofNullable(value);
  }

  public boolean isRefused() {
    return obstacle != null;
  }

  /** Goes on from the result, if there is one. */
  public <U> Attempt<U> then(Function<T, Attempt<U>> next) {
    return isRefused() ? refused(obstacle) : next.apply(value);
  }

  /** The result of a candidate that the user asked for. */
  public T required() {
    if (isRefused()) {
      throw new PanelException(obstacle);
    }
    return value;
  }
}
