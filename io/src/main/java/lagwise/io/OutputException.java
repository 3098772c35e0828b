package lagwise.io;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A result could not be written. The message is one line, fit to show as it is. */
public final class OutputException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Why writing failed. */
  public enum Kind {
    /** The destination was refused before anything was written: bad input from the user. */
    BAD_TARGET,
    /** The reader went away, as {@code head} does. */
    CLOSED_PIPE,
    /** The disk or the user's quota is full. */
    DISK_FULL,
    /** A chart cannot be drawn, because the system lacks fonts. */
    NO_FONTS,
    /** Any other failure. */
    OTHER
  }

  private final Kind kind;

  /** Creates the exception with a message that is fit to show as it is. */
  public OutputException(Kind kind, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.kind = kind;
  }

  /** Returns why writing failed. */
  public Kind kind() {
    return kind;
  }

  static OutputException of(String target, IOException cause) {
    String text = cause instanceof FileSystemException f ? f.getReason() : cause.getMessage();
    String reason = text != null ? text : cause.getClass().getSimpleName();
    String start = "cannot write " + target + ": ";
    if (reason.contains("No space left")
        || reason.contains("not enough space")
        || reason.contains("quota")
        || reason.equals(localFullDiskMessage())) {
      return new OutputException(Kind.DISK_FULL, start + "the disk is full", cause);
    }
    if (reason.contains("pipe")
        || reason.contains("Pipe")
        || reason.equals(localClosedPipeMessage())) {
      return new OutputException(Kind.CLOSED_PIPE, start + "its reader closed the pipe", cause);
    }
    return new OutputException(Kind.OTHER, start + reason, cause);
  }

  // Java gives no error number, only the system's text in the user's language. Provoking the same
  // error is the one way to learn that text.
  private static @Nullable String localClosedPipeMessage() {
    try {
      Pipe pipe = Pipe.open();
      pipe.source().close();
      try (Pipe.SinkChannel sink = pipe.sink()) {
        sink.write(ByteBuffer.allocate(1));
      }
      return null;
    } catch (IOException e) {
      return e.getMessage();
    }
  }

  private static @Nullable String localFullDiskMessage() {
    Path full = Path.of("/dev/full");
    if (!Files.exists(full) || Files.isRegularFile(full)) {
      return null;
    }
    try (OutputStream out = new FileOutputStream(full.toFile())) {
      out.write(0);
      return null;
    } catch (IOException e) {
      return e.getMessage();
    }
  }
}
