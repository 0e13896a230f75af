package org.panelbreaks.gateway;

import com.google.gson.JsonObject;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Column;

/**
 * Little-endian arrays in a file, moved a block at a time. The file is not mapped: Java cannot undo
 * a mapping, and Windows cannot delete a mapped file.
 */
final class ArrayFile implements AutoCloseable {
  private static final ThreadLocal<ByteBuffer> BUFFER =
      ThreadLocal.withInitial(
          () ->
              ByteBuffer.allocateDirect(Column.BLOCK * Double.BYTES)
                  .order(ByteOrder.LITTLE_ENDIAN));

  private final FileChannel channel;

  /** Opens a file to read. */
  ArrayFile(Path path) {
    try {
      channel = FileChannel.open(path);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /** The array with this type, offset and length. */
  Column column(JsonObject place) {
    String type = Json.text(place, "type");
    boolean ints = !"double".equals(type);
    int width = ints ? Integer.BYTES : Double.BYTES;
    long offset = place.get("offset").getAsLong();
    int length = place.get("length").getAsInt();
    return new Column() {
      @Override
      public int length() {
        return length;
      }

      @Override
      public void read(int from, int count, double[] into) {
        ByteBuffer bytes = bytesAt(offset + (long) from * width, count * width);
        if ("code".equals(type)) {
          for (int k = 0; k < count; k++) {
            into[k] = Math.max(bytes.getInt(k * Integer.BYTES), 0) - 1;
          }
        } else if (ints) {
          for (int k = 0; k < count; k++) {
            into[k] = bytes.getInt(k * Integer.BYTES);
          }
        } else {
          bytes.asDoubleBuffer().get(into, 0, count);
        }
      }
    };
  }

  /** Where {@link #write} puts each array. */
  static JsonObject layout(List<Outputs> all) {
    JsonObject layout = new JsonObject();
    long offset = 0;
    for (Outputs outputs : all) {
      for (String name : outputs.names()) {
        layout.add(name, Json.object("offset", offset, "length", outputs.length()));
        offset += (long) outputs.length() * Double.BYTES;
      }
    }
    return layout;
  }

  /** Writes the arrays end to end, as doubles, to a file that only the user can read. */
  static void write(Path path, List<Outputs> all, Run run) {
    run.checkCancelled();
    boolean complete = false;
    Set<StandardOpenOption> options = Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    try (FileChannel out = FileChannel.open(path, options, ownerOnly(path))) {
      long offset = 0;
      for (Outputs outputs : all) {
        long start = offset;
        long bytes = (long) outputs.length() * Double.BYTES;
        outputs.forEachBlock(
            run,
            (from, count, values) -> {
              for (int k = 0; k < values.length; k++) {
                put(out, start + k * bytes + (long) from * Double.BYTES, count, values[k]);
              }
            });
        offset += outputs.names().size() * bytes;
      }
      complete = true;
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    } finally {
      if (!complete) {
        path.toFile().delete();
      }
    }
  }

  /** A file's name goes at once, and its pages, which is slow, when another thread closes it. */
  static void delete(Path path) {
    try {
      Thread closer = new Thread(new ArrayFile(path)::close, "panelbreaks-closer");
      path.toFile().delete();
      closer.setDaemon(true);
      closer.start();
    } catch (UncheckedIOException unreadable) {
      path.toFile().delete();
    }
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private ByteBuffer bytesAt(long position, int count) {
    ByteBuffer bytes = BUFFER.get().clear().limit(count);
    try {
      while (bytes.hasRemaining()) {
        if (channel.read(bytes, position + bytes.position()) < 0) {
          throw new EOFException("The file ends before its arrays do");
        }
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    return bytes.flip();
  }

  private static void put(FileChannel out, long position, int count, double[] values) {
    ByteBuffer bytes = BUFFER.get().clear().limit(count * Double.BYTES);
    bytes.asDoubleBuffer().put(values, 0, count);
    try {
      while (bytes.hasRemaining()) {
        out.write(bytes, position + bytes.position());
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static FileAttribute<?>[] ownerOnly(Path path) {
    if (!path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      return new FileAttribute<?>[0];
    }
    Set<PosixFilePermission> owner =
        Set.of(PosixFilePermission.OWNER_READ, PosixFilePermission.OWNER_WRITE);
    return new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(owner)};
  }
}
