package org.panelbreaks.spark;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.function.UnaryOperator;

/**
 * All that crosses between processes goes as bytes. So neither the user's choice of serialiser nor
 * the driver's class path matters.
 */
final class Wire {
  private Wire() {}

  static byte[] pack(Object value) {
    return pack(value, UnaryOperator.identity());
  }

  /** Writes what {@code swap} gives in place of each object. */
  static byte[] pack(Object value, UnaryOperator<Object> swap) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out =
        new ObjectOutputStream(bytes) {
          {
            enableReplaceObject(true);
          }

          @Override
          protected Object replaceObject(Object part) {
            return swap.apply(part);
          }
        }) {
      out.writeObject(value);
    } catch (IOException failure) {
      throw new IllegalStateException(failure);
    }
    return bytes.toByteArray();
  }

  static <T> T unpack(byte[] bytes) {
    return unpack(bytes, UnaryOperator.identity());
  }

  /** Gives what {@code swap} makes of each object. */
  @SuppressWarnings("unchecked") // The caller packed it.
  static <T> T unpack(byte[] bytes, UnaryOperator<Object> swap) {
    try (ObjectInputStream in =
        new ObjectInputStream(new ByteArrayInputStream(bytes)) {
          {
            enableResolveObject(true);
          }

          @Override
          protected Object resolveObject(Object part) {
            return swap.apply(part);
          }
        }) {
      return (T) in.readObject();
    } catch (IOException | ClassNotFoundException failure) {
      throw new IllegalStateException(failure);
    }
  }
}
