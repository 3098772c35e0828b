package lagwise.cli.commands;

import static lagwise.solver.BadInputException.require;

import java.nio.file.Path;
import java.util.List;
import lagwise.cli.console.CommandRunner;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.papers.PaperResult;
import lagwise.cli.papers.PaperResult.Verdict;
import lagwise.cli.papers.Papers;
import lagwise.cli.tables.ResultTable;
import lagwise.diagnostics.Code;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Redoes the studies of the four papers behind the built-in epidemic models, and"
            + " checks their claims. Writes an HTML report, with each figure's data as CSV, and"
            + " prints a count of verdicts.",
    footer = "lagwise reproduce seiqr -o report")
public final class ReproduceCommand extends Subcommand {
  private static final List<String> HEADER =
      List.of("paper", "figures", "claims", "reproduced", "differs", "not_checkable");

  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "MODEL",
      description = "seiqrd, sir-delay, seiqr or seiarm. Default: all four.")
  @Nullable String model;

  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "FOLDER",
      description = "Where the report goes. Files of an earlier report there are replaced.")
  String folder = "";

  @Option(
      names = "--data",
      paramLabel = "FILE",
      description =
          "Case counts for sir-delay: csv/latest/states.csv of github.com/covid19india/data, by"
              + " the covid19india.org volunteers (CC BY 4.0). Without it the fits are skipped.")
  @Nullable String data;

  private final CommandRunner runner;

  /** Takes the way to run the other commands, of which a study is made. */
  public ReproduceCommand(CommandRunner runner) {
    this.runner = runner;
  }

  @Override
  public int run(Console console) {
    require(
        !folder.isBlank() && !folder.equals("-"),
        "-o needs the name of a folder, since a report is many files");
    Path observations = data == null ? null : console.path(data);
    Papers papers = new Papers(console.path(folder), observations, runner, console::status);
    List<PaperResult> results = papers.reproduce(model == null ? Papers.NAMES : List.of(model));
    console.clearStatus();
    ResultTable table = ResultTable.standardOutput(console, HEADER);
    for (PaperResult paper : results) {
      table.row(
          paper.name(),
          paper.figures(),
          paper.claims().size(),
          paper.count(Verdict.REPRODUCED),
          paper.count(Verdict.DIFFERS),
          paper.count(Verdict.NOT_CHECKABLE));
    }
    table.finish(true);
    for (PaperResult paper : results) {
      paper.skipped().forEach(text -> console.report(Code.DATA_NOT_COMPARED.of("{}", text)));
    }
    console.note("the report is {file}", Path.of(folder, "index.html").toString());
    return Exit.DONE;
  }
}
