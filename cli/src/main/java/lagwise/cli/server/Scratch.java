package lagwise.cli.server;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One request's temporary folder, which is made only if it is needed. */
final class Scratch implements AutoCloseable {
  private static final String COPIES = "copies";

  private @Nullable Path folder;

  /** Returns a path with this name, and a number after it if that is taken. */
  Path file(String name) {
    Path file = folder().resolve(name);
    for (int number = 2; Files.exists(file); number++) {
      file = folder().resolve(name + "-" + number);
    }
    return file;
  }

  Path write(String name, byte[] bytes) {
    return write(file(name), bytes);
  }

  static Path write(Path file, byte[] bytes) {
    try {
      Files.createDirectories(file.getParent());
      return Files.write(file, bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns a folder that stands for the root of the file system. */
  Path copies() {
    return folder().resolve(COPIES);
  }

  /** Removes the folder from the paths in some JSON, so that messages name a table's keyword. */
  String hideIn(String json) {
    return folder == null
        ? json
        : json.replace(escaped(copies().toString()), "")
            .replace(escaped(folder + File.separator), "");
  }

  @Override
  public void close() {
    if (folder != null) {
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      } catch (IOException leftBehind) {
        // That is no reason to withhold the result.
      }
    }
  }

  private Path folder() {
    try {
      if (folder == null) {
        folder = Files.createTempDirectory("lagwise").toAbsolutePath();
      }
      return folder;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String escaped(String path) {
    return path.replace("\\", "\\\\");
  }
}
