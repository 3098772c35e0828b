package lagwise.cli.commands;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import lagwise.analysis.Ensemble;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.MeasureOptions;
import lagwise.cli.options.MemberOptions;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.options.SolverOptions;
import lagwise.cli.options.TimeOptions;
import lagwise.cli.tables.ResultTable;
import lagwise.cli.values.Flags;
import lagwise.diagnostics.Diagnostic;
import lagwise.io.Output;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;
import lagwise.validation.Baseline;
import lagwise.validation.Drift;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    description =
        "Records a model's results with their settings, or checks the model against such a"
            + " record. With --measure it records just the measures, unless --every or --at is given"
            + " too. A check takes the settings from the record, lists what drifted, and exits 1 if"
            + " anything did.",
    footer = {
      "lagwise baseline seiqrd --vary tau=1..6 --members 20 --every 30 --record seiqrd.baseline",
      "lagwise baseline seiqrd --measure 'peak=max(I)' --record peak.baseline",
      "lagwise baseline seiqrd --check seiqrd.baseline --junit drift.xml"
    })
public final class BaselineCommand extends ModelCommand {
  private static final List<String> HEADER =
      List.of(
          "member", "variable", "since", "t", "recorded", "current", "change", "allowed", "note");
  private static final Set<String> CHECK_FLAGS =
      Set.of("--check", "--tolerance", "--pointwise", "--junit", "--output");
  private static final Set<String> COMMON_FLAGS =
      Set.of("--encoding", "--delimiter", "--decimal", "--dates", "--json");

  @Option(names = "--record", paramLabel = "FILE", description = "Write a baseline.")
  @Nullable String record;

  @Option(
      names = "--check",
      paramLabel = "FILE",
      description = "Compare with a baseline, under its settings.")
  @Nullable String check;

  @Option(
      names = "--tolerance",
      paramLabel = "VALUE",
      description =
          "With --check: the allowed change, as a fraction of a column's largest size. Default: ten times the recorded rtol. 0 demands the same bits.")
  @Nullable String tolerance;

  @Option(
      names = "--pointwise",
      description = "With --check: take that fraction of each value, not of its column's largest.")
  boolean pointwise;

  @Option(names = "--junit", paramLabel = "FILE", description = ValidateCommand.JUNIT_HELP)
  @Nullable String junit;

  @Mixin MemberOptions members = new MemberOptions();
  @Mixin MeasureOptions measure = new MeasureOptions();
  @Mixin TimeOptions time = new TimeOptions();
  @Mixin SolverOptions solver = new SolverOptions();
  @Mixin OutputOptions output = new OutputOptions();

  @Spec @Nullable CommandSpec spec;

  @Override
  public int run(Console console) {
    if (record != null && check == null) {
      refuseFlags(CHECK_FLAGS::contains, "goes with --check");
      return record(record, console);
    }
    if (check != null && record == null) {
      refuseFlags(
          flag -> !CHECK_FLAGS.contains(flag) && !COMMON_FLAGS.contains(flag),
          "is taken from the baseline in a check");
      console.outputs().checkInput(console.path(check));
      Baseline baseline = Baseline.read(console.path(check));
      return check(pointwise ? baseline.pointwise() : baseline, console);
    }
    throw new BadInputException("give either --record FILE or --check FILE");
  }

  private int record(String file, Console console) {
    Model model = source.load(console, measure);
    Ensemble base = ensemble(model, time, solver);
    time.noteEndOfMeasures(base, measure, console);
    Output target = console.open(file);
    Ensemble kept = time.namesOutputs() ? base.keepSeries() : base;
    Baseline baseline =
        members.use(
            kept,
            source,
            List.of(),
            console,
            all -> Baseline.record(all, measure.expressions(source.origin())));
    if (baseline.failed() == baseline.members()) {
      throw new ComputationException("every member failed, so nothing was recorded");
    }
    source.origin().map(baseline::withOrigin).orElse(baseline).write(target);
    long count = baseline.members();
    console.note(
        "members recorded: {members}, of which failed: {failed}", count, baseline.failed());
    console.figure("members", count);
    console.figure("failed", baseline.failed());
    return Exit.DONE;
  }

  private int check(Baseline baseline, Console console) {
    Model model =
        source.load(console, baseline.origin().orElse(null), plain -> measured(plain, baseline));
    ResultTable table = output.open(console, HEADER);
    Output report = junit == null ? null : console.open(junit);
    List<Diagnostic> warnings = new ArrayList<>();
    List<Drift> drifts =
        tolerance == null
            ? baseline.check(model, warnings::add)
            : baseline.check(model, Flags.number("--tolerance", tolerance), warnings::add);
    for (Drift drift : drifts) {
      table.row(
          drift.member(),
          drift.variable(),
          drift.since(),
          drift.time(),
          drift.recorded(),
          drift.current(),
          drift.current() - drift.recorded(),
          drift.allowed(),
          drift.note());
    }
    table.finish(true);
    if (report != null) {
      Console.write(report, baseline.junitXml(drifts));
    }
    console.report(warnings);
    long drifted = drifts.stream().mapToLong(Drift::member).distinct().count();
    console.note("members that drifted: {drifted} of {members}", drifted, baseline.members());
    console.figure("members", baseline.members());
    console.figure("drifted", drifted);
    return drifts.isEmpty() ? Exit.DONE : Exit.FAILED;
  }

  /** Adds the recorded measures, so that a parameter which only they use is not called unused. */
  private static Ensemble measured(Ensemble plain, Baseline baseline) {
    Ensemble ensemble = plain;
    for (var one : baseline.measures().entrySet()) {
      try {
        ensemble = ensemble.measure(one.getKey(), one.getValue());
      } catch (BadInputException lost) {
        // The check reports it as a drift.
      }
    }
    return ensemble;
  }

  private void refuseFlags(Predicate<String> misplaced, String reason) {
    for (var option :
        Objects.requireNonNull(spec).commandLine().getParseResult().matchedOptions()) {
      require(!misplaced.test(option.longestName()), option.longestName() + " " + reason);
    }
  }
}
