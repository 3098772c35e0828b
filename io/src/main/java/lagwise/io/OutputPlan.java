package lagwise.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;

/**
 * The files that a job is going to write, named before it reads any. No two may be the same file,
 * and none may be an input. Inputs are checked as they are opened, since only reading a model shows
 * which other files it names.
 *
 * <pre>{@code
 * OutputPlan plan = new OutputPlan();
 * plan.add("the copy", Path.of("copy.txt"));
 * TableOptions options = TableOptions.DETECT.withOpenListener(plan::checkInput);
 * plan.run(
 *     () -> {
 *       String text = TextFile.read(Path.of("model.dde"), options).text();
 *       try (Output output = plan.open(Path.of("copy.txt"))) {
 *         output.write(text.getBytes(StandardCharsets.UTF_8));
 *         output.commit();
 *       }
 *       return text.length();
 *     });
 * }</pre>
 *
 * <p>Once all outputs are added, {@link #checkInput} may be called from any thread.
 */
public final class OutputPlan {
  private record Planned(String name, Destination destination) {}

  private static final int MAX_HEADER_BYTES = 1000;

  private final List<Planned> outputs = new ArrayList<>();
  private final List<PendingFile> deferred = new ArrayList<>();
  private boolean isRunning;

  /** Creates a plan without outputs. */
  public OutputPlan() {}

  /**
   * Adds an output.
   *
   * @param name stands for it in messages
   * @throws OutputException if it is the same file as an earlier one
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

  /**
   * Adds an output that may replace only an empty file, or a table with one of these headers.
   *
   * @throws OutputException if the file holds anything else, or is the same as an earlier output
   */
  public void addTable(String name, Path file, List<List<String>> headers) {
    add(name, file);
    if (wouldLoseOtherContent(file, headers)) {
      String header = String.join(",", headers.get(0));
      throw refusal(
          name + " is an output, and would replace a file that is not a table of " + header);
    }
  }

  /**
   * Checks a file that is about to be read.
   *
   * @throws OutputException if it is one of the outputs
   */
  public void checkInput(Path input) {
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
   * Opens a file as {@link Output#file} does. If it is a planned output and is committed during
   * {@link #run}, it replaces its target only when the job ends.
   */
  public Output open(Path file) {
    return Output.file(file, this::defer);
  }

  /**
   * Runs a job, and then moves the files that it committed into place. An interrupted job, which
   * throws {@link CancellationException}, replaces none. After any other failure, such as that of a
   * plot, the files that were complete are kept.
   */
  public <T> T run(Supplier<T> job) {

    boolean interrupted = false;
    isRunning = true;
    try {
      return job.get();
    } catch (CancellationException e) {
      interrupted = true;
      throw e;
    } finally {

      isRunning = false;
      List<PendingFile> complete = List.copyOf(deferred);
      deferred.clear();
      PendingFile.finishAll(complete, !interrupted);
    }
  }

  /** Takes over a complete file until the job ends, and returns true, if it is a planned one. */
  private boolean defer(PendingFile file) {
    return isRunning
        && outputs.stream().anyMatch(output -> output.destination.path().equals(file.target))
        && deferred.add(file);
  }

  private static boolean wouldLoseOtherContent(Path file, List<List<String>> headers) {
    try {
      if (!Files.isRegularFile(file) || !Destination.of(file).isReplaced()) {
        return false;
      }
      try (InputStream in = Files.newInputStream(file)) {
        String start = new String(in.readNBytes(MAX_HEADER_BYTES), UTF_8).replace("\uFEFF", "");
        String header = start.lines().findFirst().orElse(null);
        return header != null && !headers.contains(List.of(header.split(",", -1)));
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
