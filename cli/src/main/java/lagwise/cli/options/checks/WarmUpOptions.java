package lagwise.cli.options.checks;

import java.util.List;
import lagwise.bench.Benchmarks;
import lagwise.cli.console.Console;
import lagwise.cli.values.Flags;
import lagwise.diagnostics.Code;
import picocli.CommandLine.Option;

/**
 * How long a benchmark waits for the JIT, and what it says of rows for which that was too short.
 */
public final class WarmUpOptions {
  @Option(
      names = "--max-warm-up",
      paramLabel = "S",
      description =
          "How long to wait past --seconds for code to be compiled, in all. Default: "
              + Benchmarks.DEFAULT_MAX_WARM_UP
              + ".")
  String limit = Integer.toString(Benchmarks.DEFAULT_MAX_WARM_UP);

  public double seconds() {
    return Flags.number("--max-warm-up", limit);
  }

  public static String cell(boolean valid) {
    return valid ? "yes" : "no";
  }

  public static void warnOfInvalid(List<String> rows, Console console) {
    if (!rows.isEmpty()) {
      console.report(
          Code.STILL_COMPILING.of(
              "not valid, because the code was still being compiled: {rows}. Raise --max-warm-up, or try a quieter machine",
              String.join(", ", rows)));
    }
  }
}
