package lagwise.cli.commands;

import java.util.List;
import java.util.Locale;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.tables.ResultTable;
import lagwise.io.Output;
import lagwise.io.TableOptions;
import lagwise.validation.Check;
import lagwise.validation.Validation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Solves problems with known answers, with every method and on both paths, and checks"
            + " the errors and the orders of convergence. Exits 1 on any miss.",
    footer = "lagwise validate examples/problems --junit report.xml")
public final class ValidateCommand extends Subcommand {
  static final String JUNIT_HELP = "Also write the verdicts as JUnit XML, for a CI server.";

  private static final List<String> HEADER =
      List.of("problem", "check", "variant", "measured", "low", "high", "result", "note");

  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "FOLDER",
      description = "Your own .problem files, or one of them. Default: those built in.")
  @Nullable String folder;

  @Option(names = "--junit", paramLabel = "FILE", description = JUNIT_HELP)
  @Nullable String junit;

  @Mixin OutputOptions output = new OutputOptions();

  @Override
  public int run(Console console) {
    ResultTable table = output.open(console, HEADER);
    Output report = junit == null ? null : console.open(junit);
    TableOptions options = console.tableOptions();
    List<Check> checks =
        folder == null ? Validation.run() : Validation.run(console.path(folder), options);
    for (Check check : checks) {
      String result = check.result().name().toLowerCase(Locale.ROOT);
      table.row(
          check.problem(),
          check.quantity(),
          check.variant(),
          check.measured(),
          check.low(),
          check.high(),
          result,
          check.note());
    }
    table.finish(true);
    if (report != null) {
      Console.write(report, Validation.junitXml(checks));
    }
    return summarise(checks, console);
  }

  private static int summarise(List<Check> checks, Console console) {
    List<Check> failed = with(Check.Result.FAIL, checks);
    for (Check check : failed) {
      String name = String.join(" ", check.problem(), check.quantity(), check.variant());
      console.note("missed: {check}", name.strip());
    }
    int passed = with(Check.Result.PASS, checks).size();
    int skipped = with(Check.Result.SKIP, checks).size();
    console.note(
        "{passed} passed, {failed} failed, {skipped} skipped", passed, failed.size(), skipped);
    console.figure("passed", passed);
    console.figure("failed", failed.size());
    console.figure("skipped", skipped);
    return failed.isEmpty() ? Exit.DONE : Exit.FAILED;
  }

  private static List<Check> with(Check.Result result, List<Check> checks) {
    return checks.stream().filter(check -> check.result() == result).toList();
  }
}
