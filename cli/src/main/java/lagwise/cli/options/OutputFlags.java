package lagwise.cli.options;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import lagwise.cli.console.Console;
import lagwise.cli.console.JsonReport;
import lagwise.cli.tables.EventTable;
import lagwise.cli.tables.FitCurves;
import lagwise.io.OutputPlan;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** The flags that name a file to write. None may overwrite an input or another output. */
public final class OutputFlags {
  public static final List<String> ALL =
      List.of(
          "--output --record --plot --report --junit --events --curve --samples --json".split(" "));

  /** The headers of the tables whose flags can be mistaken for inputs. */
  private static final Map<String, List<List<String>>> OWN_HEADERS =
      Map.of(
          "--events",
          List.of(EventTable.header(false), EventTable.header(true)),
          "--curve",
          FitCurves.knownHeaders());

  private OutputFlags() {}

  /** Adds the files that the flags name to the console's plan, and returns that plan. */
  public static OutputPlan plan(ParseResult given, Console console) {
    OutputPlan outputs = console.outputs();
    if (given.matchedOptionValue("--output", "-").equals("-")) {
      console.outPath().ifPresent(path -> outputs.add("standard output", path));
    }
    for (OptionSpec option : given.matchedOptions()) {
      String flag = option.longestName();
      if (!ALL.contains(flag)) {
        continue;
      }
      String file = option.getValue();
      String name = option.shortestName() + " " + file;
      if (OWN_HEADERS.containsKey(flag)) {
        outputs.addTable(name, console.path(file), OWN_HEADERS.get(flag));
      } else if (!name.equals("-o -") && !name.equals("--json -")) {
        outputs.add(name, console.path(file));
      }
    }
    checkJson(given, console);
    return outputs;
  }

  /** Keeps {@code --json} off the files that commands handle outside the plan. */
  private static void checkJson(ParseResult given, Console console) {
    String json = given.matchedOptionValue(JsonReport.FLAG, "-");
    if (json.equals("-")) {
      return;
    }
    OutputPlan report = new OutputPlan();
    Path file = console.path(json);
    report.add("--json " + json, file);
    if (given.hasMatchedOption("--compare")) {
      report.checkInput(console.path(given.matchedOptionValue("--compare", "")));
    }
    OptionSpec output = given.matchedOption("--output");
    if (output != null && output.paramLabel().equals("FOLDER") && !json.endsWith(".json")) {
      String folder = output.getValue();
      report.add("a file of the report", console.path(folder).resolve(file.getFileName()));
    }
  }
}
