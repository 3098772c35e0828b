package lagwise.validation.internal.papers;

import java.nio.file.Path;
import java.util.List;
import lagwise.io.Output;

/** The command line, which a report runs so that it cannot differ from the commands it shows. */
@FunctionalInterface
public interface Commands {
  /** A command's exit status, and the lines of its standard error. */
  record Result(int status, List<String> messages) {}

  /** Runs the words that follow {@code lagwise}, in a folder. */
  Result run(List<String> words, Path folder, Output standardOutput);
}
