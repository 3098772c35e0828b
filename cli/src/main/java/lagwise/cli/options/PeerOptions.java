package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import lagwise.bench.Peer;
import lagwise.cli.console.Console;
import lagwise.cli.values.Flags;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that enter other solvers in a benchmark. */
public final class PeerOptions {
  @Option(
      names = "--peer",
      paramLabel = "NAME=COMMAND",
      description =
          "Race another solver too, or R's deSolve with --peer desolve. Repeatable. The shell runs"
              + " COMMAND MEMBERS.csv TIMES.csv RTOL ATOL OUT.csv.")
  List<String> specs = new ArrayList<>();

  @Option(
      names = "--peer-timeout",
      paramLabel = "S",
      description = "How long one run of a peer may take. Default: " + Peer.DEFAULT_TIMEOUT + ".")
  @Nullable String timeout;

  public List<Peer> peers(Console console) {
    require(timeout == null || !specs.isEmpty(), "--peer-timeout needs --peer");
    double seconds =
        timeout == null ? Peer.DEFAULT_TIMEOUT : Flags.number("--peer-timeout", timeout);
    return specs.stream()
        .map(spec -> Flags.read("--peer", spec, text -> peer(text, seconds, console)))
        .toList();
  }

  private static Peer peer(String text, double seconds, Console console) {
    String builtIn = Peer.deSolve().name();
    if (text.equalsIgnoreCase(builtIn)) {
      return new Peer(builtIn, Optional.empty(), console.path(""), seconds);
    }
    String[] parts = text.split("=", 2);
    require(parts.length == 2, "expected desolve or NAME=COMMAND");
    return new Peer(parts[0].strip(), Optional.of(parts[1]), console.path(""), seconds);
  }
}
