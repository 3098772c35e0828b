package lagwise.bench.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.function.Consumer;
import java.util.stream.Stream;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.solver.ComputationException;

/** A folder for other programs' files, which is removed with all that it holds. */
final class TemporaryFolder implements AutoCloseable {
  final Path path;
  private final Consumer<Diagnostic> notes;

  TemporaryFolder(Consumer<Diagnostic> notes) {
    this.notes = notes;
    try {
      path = Files.createTempDirectory("lagwise-bench").toAbsolutePath();
    } catch (IOException e) {
      throw new ComputationException("cannot make a temporary folder: " + e.getMessage());
    }
  }

  void write(String file, String text) {
    try {
      Files.writeString(path.resolve(file), text);
    } catch (IOException e) {
      throw new ComputationException("cannot write " + path.resolve(file) + ": " + e.getMessage());
    }
  }

  @Override
  public void close() {
    try (Stream<Path> files = Files.walk(path)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException | UncheckedIOException e) {
      notes.accept(Code.NOTE.of("could not remove {}: {}", path.toString(), Message.from(e)));
    }
  }
}
