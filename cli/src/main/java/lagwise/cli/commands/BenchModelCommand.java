package lagwise.cli.commands;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import lagwise.analysis.Ensemble;
import lagwise.bench.BenchmarkRun;
import lagwise.bench.Peer;
import lagwise.bench.WorkPrecision;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.BenchOptions;
import lagwise.cli.options.MemberOptions;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.options.PeerOptions;
import lagwise.cli.options.PlotOptions;
import lagwise.cli.options.SolverOptions;
import lagwise.cli.options.TimeOptions;
import lagwise.cli.tables.StudyTable;
import lagwise.cli.values.Flags;
import lagwise.io.Numbers;
import lagwise.models.Model;
import lagwise.solver.ComputationException;
import lagwise.solver.SolverSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description =
        "Times every method on a model from loose to tight, on one thread, and names the"
            + " fastest settings for a wanted error. Vary what your ensembles vary: identical"
            + " members run faster. With any of the solver's flags, such as --rtol, it times just"
            + " those settings.",
    footer = {
      "lagwise bench hutchinson --vary r=0.5..1 --until 20 --seconds 1 --error 1e-3 --plot work.svg",
      "lagwise bench hutchinson --vary r=0.5..1 --until 20 --seconds 1 --rtol 1e-6 -o before.csv",
      "lagwise bench hutchinson --until 20 --seconds 1 --rtol 1e-6 --peer desolve"
    })
public final class BenchModelCommand extends ModelCommand {
  @Mixin MemberOptions members = new MemberOptions();
  @Mixin TimeOptions time = new TimeOptions();
  @Mixin SolverOptions solver = new SolverOptions();

  @Option(
      names = "--error",
      paramLabel = "VALUE",
      description = "The wanted error, as a share of each column's size. Default: 1e-6.")
  @Nullable String error;

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description = "About how long to take, once warm. Default: 60.")
  String seconds = "60";

  @Mixin PeerOptions peers = new PeerOptions();
  @Mixin BenchOptions bench = new BenchOptions();
  @Mixin OutputOptions output = new OutputOptions();
  @Mixin PlotOptions plot = new PlotOptions();

  @Override
  List<String> unlistedFlags() {
    return List.of("--only", "--threads");
  }

  @Override
  public int run(Console console) {
    require(solver.threads == null, "a model is timed on one thread, so leave out --threads");
    require(
        error == null || !solver.areGiven(),
        "--error asks for the fastest settings, so leave out those that you gave");
    Model model = source.load(console);
    String wantedText = error == null ? "1e-6" : error;
    double wanted = Flags.number("--error", wantedText);
    boolean draws = plot.check(console);
    boolean compares = bench.readEarlier(console, BenchmarkRun::readWorkPrecision).isPresent();
    BenchmarkRun here = BenchmarkRun.onThisMachine(List.of());
    WorkPrecision study = tabulate(model, console);
    List<String> invalid =
        study.points().stream()
            .filter(point -> !point.valid())
            .map(point -> flags(point.settings()))
            .toList();
    BenchOptions.warnOfInvalid(invalid, console);
    if (!solver.areGiven()) {
      Optional<String> fastest = study.fastest(wanted).map(point -> flags(point.settings()));
      fastest.ifPresent(flags -> console.figure("fastest", flags));
      console.say(advice("an error of " + wantedText, fastest, invalid.isEmpty()));
    }
    if (draws && solver.areGiven()) {
      console.say(
          "the plot has only the settings that you gave; to compare the methods, leave out the solver's flags, --scalar and --vector too");
    }
    String suffix = solver.areGiven() ? ": " + flags(study.points().get(0).settings()) : "";
    plot.draw(console, model, () -> study.figure(model.name() + suffix));
    bench.report(here, console);
    return compares ? conclude(console) : Exit.DONE;
  }

  private WorkPrecision tabulate(Model model, Console console) {
    List<String> header = new ArrayList<>(StudyTable.HEADER);
    header.addAll(bench.header());
    List<Peer> others = peers.peers(console);
    header.addAll(others.isEmpty() ? List.of() : StudyTable.WITH_PEERS);
    StudyTable table = new StudyTable(console, output.file, header);
    Ensemble base = ensemble(model, time, solver);
    WorkPrecision study =
        members.use(base, source, List.of(), console, ensemble -> study(ensemble, others));
    table.add(model.name(), study, bench::judge);
    table.finish();
    console.report(study.diagnostics());
    return study;
  }

  private WorkPrecision study(Ensemble ensemble, List<Peer> others) {
    double budget = Flags.number("--seconds", seconds);
    return solver.areGiven()
        ? WorkPrecision.ofOwnSettings(ensemble, budget, bench.maxWarmUp(), others)
        : WorkPrecision.of(ensemble, budget, bench.maxWarmUp(), others);
  }

  /** A comparison of nothing fails, so that a guard in CI cannot pass by accident. */
  private int conclude(Console console) {

    if (bench.judged() == 0) {
      throw new ComputationException(
          "nothing was compared, because the two runs have no valid row with the same settings");
    }
    console.note("rows that got slower: {slower} of {compared}", bench.slower(), bench.judged());
    return bench.slower() > 0 ? Exit.FAILED : Exit.DONE;
  }

  private static String advice(String goal, Optional<String> fastest, boolean allValid) {
    if (fastest.isPresent()) {
      String among = allValid ? "" : " of the valid rows";
      return "fastest" + among + " for " + goal + ": " + fastest.get();
    }
    return allValid
        ? "none of these reaches " + goal + "; the model may be chaotic, or need more --seconds"
        : "no valid row reaches " + goal;
  }

  private static String flags(SolverSettings settings) {
    String method = "--method " + settings.method().label();
    String rtol = " --rtol " + Numbers.format(settings.rtol());
    return settings.step().isPresent()
        ? method + " --step " + Numbers.format(settings.step().getAsDouble())
        : method + rtol + " --atol " + Numbers.format(settings.atol());
  }
}
