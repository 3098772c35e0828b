package lagwise.io.internal.text;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;
import lagwise.io.InputFileException;
import org.jspecify.annotations.Nullable;

/** An open text file that can be read from its start any number of times, even if it is a pipe. */
public record TextSource(String name, FileErrors errors, FileChannel channel, Encoding encoding)
    implements AutoCloseable {
  public static TextSource open(
      Path file, @Nullable Charset charset, long maxBytes, FileErrors errors) {

    if (Files.isDirectory(file)) {
      throw errors.at(0, "this is a folder, not a file");
    }
    try {
      FileChannel channel =
          Files.isRegularFile(file) ? FileChannel.open(file) : spool(file, maxBytes);
      try {
        if (channel.size() > maxBytes) {
          throw errors.at(0, "the file is larger than the limit of {} bytes", maxBytes);
        }
        return new TextSource(
            file.toString(), errors, channel, Encoding.detect(channel, charset, errors));
      } catch (IOException | RuntimeException e) {
        channel.close();
        throw e;
      }
    } catch (IOException e) {
      throw failure(errors, e);
    }
  }

  /** Copies a pipe, stopping early where reading is sure to be refused: the pipe may be endless. */
  private static FileChannel spool(Path pipe, long maxBytes) throws IOException {
    try (InputStream in = Files.newInputStream(pipe)) {
      Path temporary = Files.createTempFile("lagwise-", ".tmp");
      FileChannel copy = FileChannel.open(temporary, READ, WRITE, DELETE_ON_CLOSE);
      try {
        byte[] block = new byte[1 << 16];
        long lineBytes = 0;
        int count;
        while (lineBytes <= 8L * TextLines.MAX_LENGTH
            && copy.size() <= maxBytes
            && (count = in.read(block)) >= 0) {
          for (int i = 0; i < count; i++) {
            lineBytes = block[i] == '\n' || block[i] == '\r' ? 0 : lineBytes + 1;
          }
          Channels.newOutputStream(copy).write(block, 0, count);
        }
        return copy;
      } catch (IOException e) {
        copy.close();
        throw e;
      }
    }
  }

  static InputFileException failure(FileErrors errors, IOException cause) {
    String reason = "cannot read it: " + cause.getMessage();
    if (cause instanceof NoSuchFileException) {
      reason = "there is no such file";
    } else if (cause instanceof AccessDeniedException) {
      reason = "no permission to read it";
    }
    InputFileException failure = errors.at(0, "{}", reason);
    failure.initCause(cause);
    return failure;
  }

  public TextLines lines() {
    return new TextLines(errors, channel, encoding);
  }

  public List<Diagnostic> diagnostics() {
    String text =
        "{file} is not UTF-8 and was read as {encoding}; if its letters come out wrong, give {}";
    return encoding.guessed()
        ? List.of(Code.GUESSED_ENCODING.of(text, name, encoding.charset().name(), Setting.ENCODING))
        : List.of();
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      throw failure(errors, e);
    }
  }
}
