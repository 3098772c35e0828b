package lagwise.cli.commands;

import static lagwise.solver.BadInputException.require;

import java.util.List;
import lagwise.bench.Score;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.options.PlotOptions;
import lagwise.cli.tables.ResultTable;
import lagwise.cli.values.Flags;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.text.UserText;
import lagwise.io.Output;
import lagwise.io.TableOptions;
import lagwise.models.Model;
import lagwise.solver.Times;
import lagwise.validation.Check;
import lagwise.validation.Validation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description =
        "Measures the error of another solver's table, against a reference that two methods agree"
            + " on, and says how far that reference can be trusted.",
    footerHeading = "Example, in which Lagwise stands in for the other solver:",
    footer = {
      "lagwise solve hutchinson --until 20 -o theirs.csv",
      "lagwise score hutchinson --results theirs.csv --tolerance 1e-3 --plot errors.svg"
    })
public final class ScoreCommand extends ModelCommand {
  @Option(
      names = "--results",
      required = true,
      paramLabel = "FILE",
      description =
          "A table with t or time, some states or outputs, and perhaps parameters or X_init, whose"
              + " distinct rows are the members.")
  String results = "";

  @Option(
      names = "--from",
      paramLabel = "T",
      description = "The start. Default: the model's, or 0.")
  @Nullable String from;

  @Option(
      names = "--tolerance",
      paramLabel = "SHARE",
      description = "Exit 1 if a scaled error is above this, or if the reference cannot tell.")
  @Nullable String tolerance;

  @Option(names = "--junit", paramLabel = "FILE", description = ValidateCommand.JUNIT_HELP)
  @Nullable String junit;

  @Mixin OutputOptions output = new OutputOptions();
  @Mixin PlotOptions plot = new PlotOptions();

  @Override
  public int run(Console console) {
    double allowed = tolerance == null ? Double.MAX_VALUE : Flags.number("--tolerance", tolerance);
    require(allowed >= 0, "--tolerance must be 0 or more");
    Model model = source.load(console);
    plot.check(console);
    ResultTable table = output.open(console, List.of("variable", "error", "scaled", "t"));
    Output report = junit == null ? null : console.open(junit);
    double start =
        from != null
            ? source.time("--from", from)
            : model.defaultSpan().map(Times::from).orElse(0.0);
    TableOptions options = source.format.options(console);
    Score score = Score.of(model, start, console.input(results), options);
    score.variables().forEach(one -> table.row(one.name(), one.error(), one.scaled(), one.time()));
    table.finish(true);
    console.report(score.diagnostics());
    console.figure(
        "reference_uncertainty",
        score.variables().stream().mapToDouble(Score.Variable::uncertainty).max().orElse(0));
    score.variables().stream()
        .mapToDouble(Score.Variable::untrustedFrom)
        .filter(Double::isFinite)
        .min()
        .ifPresent(time -> console.figure("untrusted_from", time));
    List<Check> checks = score.checks(allowed);
    if (report != null) {
      Console.write(report, Validation.junitXml("lagwise score", checks));
    }
    plot.draw(console, model, source.origin(), () -> score.figure(model.name()));
    return tolerance == null ? Exit.DONE : conclude(checks, console);
  }

  /** No verdict is a failure too, so that a guard in CI cannot pass by accident. */
  private static int conclude(List<Check> checks, Console console) {
    List<String> failed =
        checks.stream()
            .filter(check -> check.result() == Check.Result.FAIL)
            .map(Check::quantity)
            .toList();
    List<Check> open =
        checks.stream().filter(check -> check.result() == Check.Result.SKIP).toList();
    console.figure("verdict", !failed.isEmpty() ? "fail" : open.isEmpty() ? "pass" : "none");
    if (!failed.isEmpty()) {
      console.note("above the tolerance: {variables}", UserText.list(failed));
    } else if (!open.isEmpty()) {
      console.report(
          Code.FAILED.of(
              "no verdict on {variable}: {}",
              UserText.quote(open.get(0).quantity()),
              open.get(0).note()));
    }
    return failed.isEmpty() && open.isEmpty() ? Exit.DONE : Exit.FAILED;
  }
}
