package lagwise.io;

import java.io.Closeable;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Where a result goes. A file is written whole or not at all: it appears on {@link #commit}, and
 * closing without a commit, or Ctrl-C, leaves an existing file as it was. Open it before a long
 * computation, so that a bad path is refused at once. Every failure is an {@link OutputException}.
 */
public final class Output implements AutoCloseable {
  private final String name;
  private final OutputStream stream;
  private final Closeable resource;
  private final @Nullable PendingFile pending;

  private Output(
      String name, OutputStream stream, Closeable resource, @Nullable PendingFile pending) {
    this.name = name;
    this.stream = stream;
    this.resource = resource;
    this.pending = pending;
  }

  /** Returns the process's standard output. Unlike {@code System.out}, it reports failures. */
  public static Output standardOutput() {
    return of(new FileOutputStream(FileDescriptor.out), "standard output");
  }

  /** Wraps a stream, which the caller must close; {@code name} stands for it in messages. */
  public static Output of(OutputStream stream, String name) {
    return new Output(name, stream, () -> {}, null);
  }

  /**
   * Opens a file. A symbolic link is followed and kept; a device or pipe is written directly.
   *
   * @throws OutputException if it cannot be written
   */
  public static Output file(Path path) {
    return file(path, file -> false);
  }

  /** Opens a file whose replacement of its target {@code defer} may take over. */
  static Output file(Path path, Predicate<PendingFile> defer) {
    String name = path.toString();
    try {
      if (Files.isDirectory(path)) {
        throw refusal(name, "it is a folder");
      }
      Destination destination = Destination.of(path);
      Path target = destination.path();
      if (destination.isDescriptor() && target.endsWith("1")) {
        return standardOutput();
      }
      if (!destination.isReplaced()) {
        OutputStream direct = Files.newOutputStream(target, StandardOpenOption.APPEND);
        return new Output(name, direct, direct, null);
      }
      Path folder = target.getParent();
      if (folder == null || !Files.isDirectory(folder)) {
        throw refusal(name, "there is no folder " + folder);
      }
      if (Files.exists(target) && !Files.isWritable(target)) {
        throw refusal(name, "no permission to change it");
      }
      PendingFile pending = new PendingFile(target, defer);
      return new Output(name, pending.stream(), pending::close, pending);
    } catch (AccessDeniedException e) {
      throw refusal(name, "no permission to write there");
    } catch (IOException e) {
      OutputException failure = OutputException.of(name, e);
      throw failure.kind() == OutputException.Kind.OTHER && e instanceof FileSystemException f
          ? refusal(name, f.getReason() == null ? "no file can be made there" : f.getReason())
          : failure;
    }
  }

  private static OutputException refusal(String name, String reason) {
    return new OutputException(
        OutputException.Kind.BAD_TARGET, "cannot write " + name + ": " + reason, null);
  }

  /** Returns the destination, as messages name it. */
  public String name() {
    return name;
  }

  /** Writes bytes, unbuffered. */
  public void write(byte[] bytes) {
    write(bytes, bytes.length);
  }

  void write(byte[] bytes, int length) {
    try {
      stream.write(bytes, 0, length);
    } catch (IOException e) {
      throw OutputException.of(name, e);
    }
  }

  /** Declares the result complete: a file now replaces its target. */
  public void commit() {
    try {
      stream.flush();
      if (pending != null) {
        pending.commit();
      }
    } catch (IOException e) {
      throw OutputException.of(name, e);
    }
  }

  /** Releases the destination, discarding a file that was not committed. */
  @Override
  public void close() {
    try {
      resource.close();
    } catch (IOException e) {
      throw OutputException.of(name, e);
    }
  }
}
