package lagwise.cli.commands;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import lagwise.bench.BenchmarkRun;
import lagwise.bench.Benchmarks;
import lagwise.bench.Timing;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.BenchOptions;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.tables.ResultTable;
import lagwise.cli.values.Flags;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description =
        "Times the standard workloads beside the yardsticks and peers that are installed."
            + " Keep a run with -o. For a model of your own, see lagwise bench MODEL --help,"
            + " and for the standard test set, lagwise bench --suite --help.",
    footer = {
      "lagwise bench --workload mackey-glass --seconds 1 -o before.csv",
      "lagwise bench hutchinson --vary r=0.5..1 --until 20 --seconds 1 --error 1e-3 --plot work.svg"
    })
public final class BenchCommand extends Subcommand {
  /** {@link Benchmarks#run}, or fixed timings in a test. */
  public interface Suite {
    BenchmarkRun run(
        List<String> names, double seconds, double maxWarmUp, Consumer<Diagnostic> notes);
  }

  private final Suite suite;

  @Option(
      names = "--workload",
      paramLabel = "NAME",
      split = ",",
      description =
          "headline, tight, cliffs, logistic, lorenz, mackey-glass, age-groups, stiff, neutral, distributed, langevin, network or processes. Default: all.")
  List<String> workloads = new ArrayList<>();

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description = "About how long to take, once warm. Default: 120.")
  String seconds = "120";

  @Mixin BenchOptions bench = new BenchOptions();
  @Mixin OutputOptions output = new OutputOptions();

  public BenchCommand() {
    this(Benchmarks::run);
  }

  public BenchCommand(Suite suite) {
    this.suite = suite;
  }

  @Override
  public Subcommand variantFor(String[] arguments) {
    if (arguments.length > 0 && !arguments[0].startsWith("-")) {
      return new BenchModelCommand();
    }
    return List.of(arguments).contains("--suite") ? new BenchSuiteCommand() : this;
  }

  @Override
  public int run(Console console) {
    Optional<BenchmarkRun> earlier = bench.readEarlier(console, BenchmarkRun::read);

    // On a terminal the machine is named once, below the table.
    boolean brief = output.file == null && console.outIsTerminal();
    int columns = brief ? BenchmarkRun.COLUMNS.indexOf("machine") : BenchmarkRun.COLUMNS.size();
    List<String> header = new ArrayList<>(BenchmarkRun.COLUMNS.subList(0, columns));
    header.addAll(bench.header());
    header.add(BenchmarkRun.VALID);
    ResultTable table = output.open(console, header);
    List<String> names = workloads.isEmpty() ? Benchmarks.names() : workloads;
    BenchmarkRun now =
        suite.run(names, Flags.number("--seconds", seconds), bench.maxWarmUp(), console::report);
    for (Timing timing : now.timings()) {
      List<@Nullable Object> cells = new ArrayList<>(now.cells(timing).subList(0, columns));
      bench.judge(timing, cells);
      cells.add(timing.valid() ? "yes" : "no");
      table.row(cells.toArray());
    }
    table.finish(true);
    console.say(now.machine() + "; " + now.jdk());
    BenchOptions.warnOfInvalid(invalidRows(now, names), console);
    bench.report(now, console);
    earlier.ifPresent(before -> warnOfCold(invalidRows(before, names), console));
    return bench.slower() > 0 ? Exit.FAILED : Exit.DONE;
  }

  private static void warnOfCold(List<String> rows, Console console) {
    if (!rows.isEmpty()) {
      console.report(
          Code.EARLIER_RUN_INVALID.of(
              "not compared, because the earlier run timed code that was not yet compiled: {rows}",
              String.join(", ", rows)));
    }
  }

  private static List<String> invalidRows(BenchmarkRun run, List<String> workloads) {
    return run.timings().stream()
        .filter(timing -> !timing.valid() && workloads.contains(timing.workload()))
        .map(timing -> timing.workload() + " " + timing.candidate())
        .toList();
  }
}
