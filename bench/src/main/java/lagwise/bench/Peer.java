package lagwise.bench;

import static lagwise.solver.BadInputException.require;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import lagwise.solver.BadInputException;
import lagwise.solver.Method;

/**
 * Another solver, for a {@link WorkPrecision} study. The shell runs its command with five more
 * arguments, {@code MEMBERS.csv TIMES.csv RTOL ATOL OUT.csv}, as the manual describes.
 *
 * <pre>{@code
 * List<Peer> peers = List.of(Peer.deSolve(), Peer.of("mine", "python3 mine.py"));
 * WorkPrecision.of(Ensemble.of(Model.builtIn("hutchinson")), 10, 60, peers).peerPoints();
 * }</pre>
 *
 * @param command empty for R's deSolve, for which Lagwise {@linkplain DeSolve writes the program}
 * @param folder where the command runs
 * @param timeout the seconds after which a run is ended
 */
public record Peer(String name, Optional<String> command, Path folder, double timeout) {
  /** The seconds that a run may take by default. */
  public static final int DEFAULT_TIMEOUT = 60;

  /** How a peer's run ended. */
  public enum Status {
    /** It gave every value. */
    OK,
    /** It exited with an error, or had no number where the reference has one. */
    FAILED,
    /** It did not end in time. */
    TIMEOUT,
    /** Its table is missing, cannot be read or lacks rows. */
    BAD_OUTPUT,
    /** It cannot solve this problem, as it says by exit status 3. */
    UNSUPPORTED;

    /** Returns the status as tables spell it, such as {@code bad-output}. */
    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /**
   * One peer at one tolerance. Unless the status is {@code OK}, its error and speeds are NaN.
   *
   * @param error as for a {@link WorkPrecision.Point}, in the columns that the peer wrote
   * @param timesItself whether the time is the one that it printed, and not its whole process's
   * @param note why it failed, or which columns it left out
   */
  public record Point(
      String name,
      double rtol,
      double atol,
      Status status,
      double error,
      double membersPerSecond,
      double low,
      double high,
      boolean timesItself,
      String note) {}

  /**
   * Checks the peer.
   *
   * @throws BadInputException if the name is blank or that of a method, the command is blank, or
   *     the timeout is not positive
   */
  public Peer {
    require(!name.isBlank(), "a peer needs a name");
    require(
        Arrays.stream(Method.values()).map(Method::label).noneMatch(name::equals),
        "'{}' is a method of Lagwise; give the peer another name",
        name);
    require(!command.filter(String::isBlank).isPresent(), "the peer '{}' needs a command", name);
    require(timeout > 0, "a peer's timeout must be positive, but is {}", timeout);
  }

  /**
   * Returns a peer that runs in the working folder.
   *
   * @throws BadInputException as the constructor does
   */
  public static Peer of(String name, String command) {
    return new Peer(name, Optional.of(command), Path.of(""), DEFAULT_TIMEOUT);
  }

  /** Returns R's deSolve, with the model in C. */
  public static Peer deSolve() {
    return new Peer("desolve", Optional.empty(), Path.of(""), DEFAULT_TIMEOUT);
  }
}
