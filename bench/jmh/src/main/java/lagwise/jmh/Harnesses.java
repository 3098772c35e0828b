package lagwise.jmh;

import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import lagwise.bench.internal.Candidate;
import lagwise.bench.internal.ExternalPrograms;
import lagwise.bench.internal.Workload;
import lagwise.bench.internal.Workloads;
import org.openjdk.jmh.Main;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Takes JMH's arguments. After the word {@code yardstick}, they apply to a comparison with C. */
public final class Harnesses {
  private static final int ROUNDS = 3;

  private Harnesses() {}

  public static void main(String[] arguments)
      throws IOException, RunnerException, CommandLineOptionException {
    if (arguments.length > 0 && arguments[0].equals("yardstick")) {
      System.out.print(compareWithC(ROUNDS, Arrays.copyOfRange(arguments, 1, arguments.length)));
    } else {
      Main.main(arguments);
    }
  }

  private static double rate(Optional<Candidate> program, long members) {
    return program.map(one -> one.run(members).membersPerSecond()).orElse(Double.NaN);
  }

  /** Alternates forks of the headline ensemble with runs of the C programs, and returns a table. */
  static String compareWithC(int rounds, String... arguments)
      throws RunnerException, CommandLineOptionException {
    CommandLineOptions given = new CommandLineOptions(arguments);
    Options options =
        new OptionsBuilder()
            .parent(given)
            .include(EnsembleHarness.class.getName())
            .param("model", "headline")
            .param("vector", "true")
            .forks(given.getForkCount().orElse(1))
            .addProfiler(GCProfiler.class)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            .build();
    Workload headline = Workloads.headline();
    StringBuilder table = new StringBuilder();
    try (ExternalPrograms programs =
        new ExternalPrograms(note -> table.append(note.text()).append('\n'))) {
      Optional<Candidate> yardstick = programs.yardstick(headline.settings().rtol());
      Optional<Candidate> tiled = programs.tiled(headline.settings().rtol());
      table.append("   lagwise/s  yardstick/s  ratio  bytes/member      tiled/s\n");
      for (int round = 0; round < rounds; round++) {
        RunResult result = new Runner(options).runSingle();
        double ours = 1e9 / result.getPrimaryResult().getScore();
        double theirs = rate(yardstick, 40_000);
        double bytes =
            Objects.requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm"))
                .getScore();

        double limit = rate(tiled, 200_000);
        table.append(
            String.format(Locale.ROOT, "%12.0f %12.0f %6.2f", ours, theirs, ours / theirs));
        table.append(String.format(Locale.ROOT, " %13.1f %12.0f%n", bytes, limit));
      }
      double[] values = headline.values(Workloads.REFERENCE_MEMBERS);
      double ours = Workload.error(values, Workloads.headlineReference());
      double theirs = yardstick.map(c -> c.error().getAsDouble()).orElse(Double.NaN);
      return table
          + String.format(Locale.ROOT, "error: lagwise %.3g, yardstick %.3g%n", ours, theirs);
    }
  }
}
