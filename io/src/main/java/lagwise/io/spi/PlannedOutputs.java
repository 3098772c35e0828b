package lagwise.io.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import lagwise.io.OutputException;
import lagwise.io.internal.files.Destination;
import lagwise.io.internal.files.PendingFile;

/**
 * The files that a job is going to write, named before it reads any. No two may be one file, and
 * none may be an input. Inputs are checked where they are opened, since only reading a model or a
 * problem shows which other files it names.
 */
public final class PlannedOutputs {
  private record Planned(String name, Destination destination) {}

  private static final int MAX_HEADER_BYTES = 1000;
  private static final ThreadLocal<PlannedOutputs> CURRENT =
      ThreadLocal.withInitial(PlannedOutputs::new);

  private final List<Planned> outputs = new ArrayList<>();
  private final List<PendingFile> held = new ArrayList<>();

  /**
   * Adds an output, unless it shares its file with an earlier one.
   *
   * @param name stands for it in messages
   */
  public void add(String name, Path file) {
    try {
      Destination destination = Destination.of(file);
      for (Planned earlier : outputs) {
        boolean bothAppend = destination.isDescriptor() && earlier.destination.isDescriptor();
        if (!bothAppend && destination.isSameFile(earlier.destination)) {
          throw refusal(earlier.name + " and " + name + " are the same file");
        }
      }
      outputs.add(new Planned(name, destination));
    } catch (IOException unreachable) {
      // Nothing can be written there either, and opening the output says why.
    }
  }

  /** Adds an output that may replace only an empty file, or a table with one of these headers. */
  public void addTable(String name, Path file, List<List<String>> headers) {
    add(name, file);
    if (wouldLoseOtherContent(file, headers)) {
      throw refusal(
          name
              + " is an output, and would replace a file that is not a table of "
              + String.join(",", headers.get(0)));
    }
  }

  /** Refuses an input that is one of these outputs. */
  public void spare(Path input) {
    for (Planned output : outputs) {
      try {
        if (Files.exists(input) && output.destination.isSameFile(new Destination(input))) {
          throw refusal(output.name + " would overwrite the input " + input);
        }
      } catch (IOException unreachable) {
        // Reading the input says what is wrong with it.
      }
    }
  }

  /**
   * Runs a job, and spares every file that it opens for reading on this thread. The planned files
   * that it commits take their names when it ends, unless it was interrupted. A later failure, as
   * of a plot, does not cost a table that is complete.
   */
  public <T> T spareInputsOf(Supplier<T> job) {
    PlannedOutputs outer = CURRENT.get();
    CURRENT.set(this);
    boolean interrupted = false;
    try {
      return job.get();
    } catch (CancellationException e) {
      interrupted = true;
      throw e;
    } finally {
      CURRENT.set(outer);
      PendingFile.finishAll(held, !interrupted);
      held.clear();
    }
  }

  /** Keeps a complete file until the job ends, if it is a planned one. */
  public boolean hold(PendingFile file) {
    return outputs.stream().anyMatch(output -> output.destination.path().equals(file.target()))
        && held.add(file);
  }

  /** Returns those of the job that this thread runs: none, outside {@link #spareInputsOf}. */
  public static PlannedOutputs current() {
    return CURRENT.get();
  }

  private static boolean wouldLoseOtherContent(Path file, List<List<String>> headers) {
    try {
      if (!Files.isRegularFile(file) || !Destination.of(file).isReplaced()) {
        return false;
      }
      try (InputStream in = Files.newInputStream(file)) {
        String start = new String(in.readNBytes(MAX_HEADER_BYTES), UTF_8).replace("\uFEFF", "");
        return start
            .lines()
            .limit(1)
            .anyMatch(header -> !headers.contains(List.of(header.split(",", -1))));
      }
    } catch (IOException unreadable) {
      return true;
    }
  }

  private static OutputException refusal(String clash) {
    return new OutputException(
        OutputException.Kind.BAD_TARGET, clash + "; choose another name", null);
  }
}
