package lagwise.cli.commands;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import lagwise.bench.BenchmarkRun;
import lagwise.bench.Peer;
import lagwise.bench.WorkPrecision;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.BenchOptions;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.options.PeerOptions;
import lagwise.cli.options.PlotOptions;
import lagwise.cli.tables.StudyTable;
import lagwise.cli.values.Flags;
import lagwise.diagnostics.text.UserText;
import lagwise.io.Output;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Figure;
import lagwise.solver.BadInputException;
import lagwise.validation.StandardProblem;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description =
        "Times single solves of the standard test set from loose to tight, in turn with other"
            + " solvers: Enright and Hayashi's problems A1 to H4, and the examples of RADAR5.",
    footer = "lagwise bench --suite --problem A1,B1 --seconds 1 --report report.html")
public final class BenchSuiteCommand extends Subcommand {
  private static final int SECONDS_PER_PROBLEM = 5;

  @Option(names = "--suite", description = "Run the standard test set.")
  boolean suite;

  @Option(
      names = "--problem",
      paramLabel = "NAME",
      split = ",",
      description = "Just these problems. Default: all.")
  List<String> names = new ArrayList<>();

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description =
          "About how long each solver may take, once warm. Default: "
              + SECONDS_PER_PROBLEM
              + " for each problem.")
  @Nullable String seconds;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Write an HTML page of who reached which error how fast.")
  @Nullable String report;

  @Mixin PeerOptions peers = new PeerOptions();
  @Mixin BenchOptions bench = new BenchOptions();
  @Mixin OutputOptions output = new OutputOptions();
  @Mixin PlotOptions plot = new PlotOptions();

  @Override
  List<String> unlistedFlags() {
    return List.of("--compare", "--margin");
  }

  @Override
  public int run(Console console) {
    bench.readEarlier(
        console,
        file -> {
          throw new BadInputException("--compare does not work with --suite");
        });
    List<StandardProblem> problems = problems();
    List<Peer> others = peers.peers(console);
    double secondsEach =
        seconds == null
            ? SECONDS_PER_PROBLEM
            : Flags.number("--seconds", seconds) / problems.size();
    plot.check(console);
    Output page = report == null ? null : console.open(report);
    List<String> header = new ArrayList<>(StudyTable.HEADER);
    header.add("problem");
    header.addAll(StudyTable.WITH_PEERS);
    StudyTable table = new StudyTable(console, output.file, header);
    SuiteReport summary = new SuiteReport();
    List<Chart> charts = new ArrayList<>();
    List<String> invalid = new ArrayList<>();
    for (StandardProblem problem : problems) {
      console.status("timing " + problem.name());
      WorkPrecision study = WorkPrecision.of(problem, secondsEach, bench.maxWarmUp(), others);
      console.clearStatus();
      console.report(study.diagnostics());
      table.add(problem.name(), study, bench::judge);
      summary.add(problem, study);
      charts.add(study.chart(problem.name()));
      study.points().stream()
          .filter(point -> !point.valid())
          .forEach(point -> invalid.add(problem.name() + " " + point.settings().method().label()));
    }
    table.finish();
    BenchOptions.warnOfInvalid(invalid, console);
    BenchmarkRun here = BenchmarkRun.onThisMachine(List.of());
    bench.report(here, console);
    if (page != null) {
      Console.write(page, summary.html(here));
    }
    plot.draw(console, () -> Figure.grid((int) Math.ceil(Math.sqrt(charts.size())), charts));
    return Exit.DONE;
  }

  private List<StandardProblem> problems() {
    List<StandardProblem> all = StandardProblem.all();
    List<String> known = all.stream().map(StandardProblem::name).toList();
    for (String name : names) {
      require(
          known.stream().anyMatch(name::equalsIgnoreCase),
          "there is no problem {}; there are {}",
          UserText.quote(name),
          String.join(", ", known));
    }
    return all.stream()
        .filter(one -> names.isEmpty() || names.stream().anyMatch(one.name()::equalsIgnoreCase))
        .toList();
  }
}
