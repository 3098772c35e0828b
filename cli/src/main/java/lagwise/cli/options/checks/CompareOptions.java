package lagwise.cli.options.checks;

import static lagwise.solver.BadInputException.require;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import lagwise.bench.internal.SavedTimings;
import lagwise.bench.internal.Timing;
import lagwise.cli.console.Console;
import lagwise.cli.values.Flags;
import lagwise.io.spi.PlannedOutputs;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that compare a benchmark with an earlier run, and what the comparison has found. */
public final class CompareOptions {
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
              + SavedTimings.USUAL_MARGIN
              + ".")
  @Nullable String margin;

  private final List<SavedTimings.Verdict> verdicts = new ArrayList<>();
  private Optional<SavedTimings> earlier = Optional.empty();
  private double least = SavedTimings.USUAL_MARGIN;

  /** Reads the earlier run, if there is one. It is the one input that the result may replace. */
  public Optional<SavedTimings> read(Console console, Function<Path, SavedTimings> reader) {
    if (margin != null) {
      require(file != null, "--margin needs --compare FILE");
      least = Flags.number("--margin", margin);
      require(least >= 0, "--margin must be 0 or more, such as 0.25 for a quarter");
    }
    earlier =
        Optional.ofNullable(file)
            .map(console::path)
            .map(path -> new PlannedOutputs().spareInputsOf(() -> reader.apply(path)));
    return earlier;
  }

  public List<String> header() {
    return earlier.isPresent() ? List.of("speed_up", "verdict") : List.of();
  }

  /** Judges a timing, and adds the cells of the {@link #header} to its row. */
  public void judge(Timing timing, List<@Nullable Object> cells) {
    if (earlier.isPresent()) {
      Optional<SavedTimings.Change> change = earlier.get().compare(timing, least);
      change.ifPresent(one -> verdicts.add(one.verdict()));
      cells.add(change.map(one -> SavedTimings.rounded(one.speedUp())).orElse(null));
      cells.add(change.map(one -> one.verdict().name().toLowerCase(Locale.ROOT)).orElse(null));
    }
  }

  public int judged() {
    return verdicts.size();
  }

  public long slower() {
    return verdicts.stream().filter(SavedTimings.Verdict.SLOWER::equals).count();
  }

  public void warnOfOtherMachine(SavedTimings now, Console console) {
    earlier
        .filter(
            before -> !before.machine().equals(now.machine()) || !before.jdk().equals(now.jdk()))
        .map(before -> "the earlier run was on " + before.machine() + "; " + before.jdk())
        .ifPresent(warning -> console.warn(List.of(warning)));
  }
}
