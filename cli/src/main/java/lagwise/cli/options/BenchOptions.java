package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import lagwise.bench.BenchmarkRun;
import lagwise.bench.Benchmarks;
import lagwise.bench.Timing;
import lagwise.cli.console.Console;
import lagwise.cli.values.Flags;
import lagwise.diagnostics.Code;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of both benchmarks, and what the comparison with an earlier run has found. */
public final class BenchOptions {
  @Option(
      names = "--compare",
      paramLabel = "FILE",
      description = "Compare with an earlier run that -o saved, and exit 1 if anything is slower.")
  @Nullable String file;

  @Option(
      names = "--margin",
      paramLabel = "SHARE",
      description =
          "With --compare: the least change that counts. Default: "
              + BenchmarkRun.DEFAULT_MARGIN
              + ".")
  @Nullable String margin;

  @Option(
      names = "--max-warm-up",
      paramLabel = "S",
      description =
          "How long to wait past --seconds for code to be compiled, in all. Default: "
              + Benchmarks.DEFAULT_MAX_WARM_UP
              + ".")
  String maxWarmUp = Integer.toString(Benchmarks.DEFAULT_MAX_WARM_UP);

  private final List<BenchmarkRun.Verdict> verdicts = new ArrayList<>();
  private Optional<BenchmarkRun> earlier = Optional.empty();
  private double minChange = BenchmarkRun.DEFAULT_MARGIN;

  /** Reads the earlier run, if there is one. It is the one input that the result may replace. */
  public Optional<BenchmarkRun> readEarlier(Console console, Function<Path, BenchmarkRun> reader) {
    if (margin != null) {
      require(file != null, "--margin needs --compare FILE");
      minChange = Flags.number("--margin", margin);
      require(minChange >= 0, "--margin must be 0 or more, such as 0.25 for a quarter");
    }
    earlier = Optional.ofNullable(file).map(console::path).map(reader);
    return earlier;
  }

  public List<String> header() {
    return earlier.isPresent() ? List.of("speed_up", "verdict") : List.of();
  }

  /** Judges a timing, and adds the cells of the {@link #header} to its row. */
  public void judge(Timing timing, List<@Nullable Object> cells) {
    if (earlier.isPresent()) {
      Optional<BenchmarkRun.Change> change = earlier.get().compare(timing, minChange);
      change.ifPresent(one -> verdicts.add(one.verdict()));
      cells.add(change.map(one -> BenchmarkRun.rounded(one.speedUp())).orElse(null));
      cells.add(change.map(one -> one.verdict().name().toLowerCase(Locale.ROOT)).orElse(null));
    }
  }

  public int judged() {
    return verdicts.size();
  }

  public long slower() {
    return verdicts.stream().filter(BenchmarkRun.Verdict.SLOWER::equals).count();
  }

  /** Records where the run was and how it compares, and warns if the earlier one was elsewhere. */
  public void report(BenchmarkRun now, Console console) {
    console.figure("machine", now.machine());
    console.figure("jdk", now.jdk());
    if (earlier.isPresent()) {
      console.figure("compared", judged());
      console.figure("slower", slower());
      BenchmarkRun before = earlier.get();
      if (!before.machine().equals(now.machine()) || !before.jdk().equals(now.jdk())) {
        console.report(
            Code.OTHER_MACHINE.of(
                "the earlier run was on {machine}; {jdk}", before.machine(), before.jdk()));
      }
    }
  }

  public double maxWarmUp() {
    return Flags.number("--max-warm-up", maxWarmUp);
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
