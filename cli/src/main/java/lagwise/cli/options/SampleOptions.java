package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import lagwise.analysis.fit.Posterior;
import lagwise.cli.values.Flags;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that ask a fit for draws from its posterior. */
public final class SampleOptions {
  private static final int DEFAULT_DRAWS = 1000;

  @Option(
      names = "--samples",
      paramLabel = "FILE",
      description =
          "Write joint draws from the posterior, with flat priors on the --free ranges, as CSV for"
              + " ensemble --params. Gives --curve and --plot bands.")
  public @Nullable String file;

  @Option(names = "--draws", paramLabel = "N", description = "Rows of --samples. Default: 1000.")
  @Nullable String draws;

  /** Returns the number of draws, which it checks before any time is spent on the fit. */
  public int count() {
    if (draws == null) {
      return DEFAULT_DRAWS;
    }
    require(file != null, "--draws needs --samples FILE");
    long count = Flags.read("--draws", draws, Flags::whole);
    require(
        count >= 1 && count <= Posterior.LIMIT,
        "--draws " + draws + ": it must be from 1 to 100,000");
    return (int) count;
  }
}
