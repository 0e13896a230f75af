package org.panelbreaks.spark;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import java.io.Serializable;
import java.util.function.Supplier;
import org.panelbreaks.panel.PanelException;

/**
 * A task's value, or the reason why the data were refused. Thrown, a refusal would make Spark log a
 * stack trace and try again. The annotation keeps the core's records away from Kryo's reflection.
 *
 * @param <T> the value
 */
@DefaultSerializer(JavaSerializer.class)
final class Sealed<T> implements Serializable {
  private static final long serialVersionUID = 1;

  private final T value;
  private final String refusal;

  private Sealed(T value, String refusal) {
    this.value = value;
    this.refusal = refusal;
  }

  static <T> Sealed<T> of(Supplier<T> work) {
    try {
      return new Sealed<>(work.get(), null);
    } catch (PanelException refused) {
      return new Sealed<>(null, refused.getMessage());
    }
  }

  T get() {
    if (refusal != null) {
      throw new PanelException(refusal);
    }
    return value;
  }
}
