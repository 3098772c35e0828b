package lagwise.cli.papers;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lagwise.cli.papers.Block.Line;
import lagwise.cli.papers.PaperResult.Verdict;
import lagwise.cli.papers.ReportCommands.Run;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Syntax;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;
import org.jspecify.annotations.Nullable;

/** A block whose steps have been run: its commands, their last table, and the values it named. */
final class EvaluatedBlock {
  private final Block block;
  private final String paper;
  private final ReportCommands runner;
  private final Map<String, Run> shownRuns;
  private final String data;
  private final NamedValues values;
  private final List<String> transcript = new ArrayList<>();
  private final List<String> commands = new ArrayList<>();
  private final List<Boolean> tests = new ArrayList<>();
  private String model;
  private List<String> settings = List.of();
  private CommandTable table = new CommandTable(List.of(), List.of());

  /**
   * Runs a block's steps in order.
   *
   * @param base the paper's model, which a {@code set} line starts from
   * @param shownRuns the runs behind the paper's figures and tables so far, by name; this block's
   *     is added
   * @param data what a command has in place of {@code DATA}
   */
  EvaluatedBlock(
      Block block, Model base, ReportCommands runner, Map<String, Run> shownRuns, String data) {
    this.block = block;
    this.runner = runner;
    this.shownRuns = shownRuns;
    this.data = data;
    paper = base.name();
    model = paper;
    values = new NamedValues(base);
    for (Line step : block.lines()) {
      switch (step.key()) {
        case "model" -> model = step.value();
        case "set" -> set(base, step.value());
        case "run", "try" -> run(step);
        case "from" -> use(shownRuns.get(step.value()), step);
        case "read" -> read(step.value());
        case "take", "let", "agrees", "holds" -> compute(step);
        default -> {}
      }
    }
  }

  Block block() {
    return block;
  }

  /** Returns the name of its files, or for a claim its id. */
  String name() {
    return paper + "-" + block.name();
  }

  /** Returns the block's lines with a key, joined and with their values filled in. */
  String text(String key) {
    return fill(String.join(" ", block.all(key)));
  }

  String fill(String text) {
    return values.fill(text);
  }

  /** Returns the paper's value: by default the numbers that were compared. */
  String printed() {
    Stream<String> compared =
        block.items("agrees").stream().map(item -> Block.split(item, "=").getValue());
    return text("printed").isEmpty() ? compared.collect(Collectors.joining("; ")) : text("printed");
  }

  String remarks() {
    return (text("open") + " " + text("why")).strip();
  }

  /** Returns the numbers in its {@code computed} text, unrounded and in order. */
  List<Map.Entry<String, Double>> computed() {
    return values.shownIn(String.join(" ", block.all("computed")));
  }

  /** Returns the commands that it ran and, as comments, its other steps. */
  List<String> transcript() {
    return transcript;
  }

  /** Returns just the commands and the first line of each warning. */
  List<String> commands() {
    return commands;
  }

  CommandTable table() {
    return table;
  }

  Verdict verdict() {
    boolean isOpen = !block.all("open").isEmpty();
    require(tests.isEmpty() == isOpen, name() + " needs either 'open', or 'agrees' or 'holds'");
    return tests.isEmpty()
        ? Verdict.NOT_CHECKABLE
        : tests.contains(false) ? Verdict.DIFFERS : Verdict.REPRODUCED;
  }

  private void set(Model base, String text) {
    settings = text.isEmpty() ? List.of() : List.of(fill(text).split(" +"));
    Model changed = base;
    for (String setting : settings) {
      Map.Entry<String, String> sides = Block.split(setting, "=");
      changed = changed.with(sides.getKey(), Model.constant(sides.getValue()));
    }
    values.useModel(changed);
    transcript.add("# with " + (settings.isEmpty() ? "the defaults" : String.join(" ", settings)));
  }

  private void run(Line step) {
    Map.Entry<String, String> sides = Block.split(fill(step.value()) + " ", " ");
    List<String> words = new ArrayList<>(List.of("lagwise", sides.getKey(), model));
    settings.forEach(setting -> words.add("--set " + setting));
    words.add(sides.getValue().replace("DATA", data));
    String line = String.join(" ", words).strip();
    // A figure or table is that of its block's last command.
    List<Line> later = block.lines().subList(block.lines().indexOf(step) + 1, block.lines().size());
    if (block.isFigureOrTable() && later.stream().noneMatch(one -> one.key().equals("run"))) {
      String plot = block.kind() == Block.Kind.FIGURE ? " --plot " + name() + ".svg" : "";
      shownRuns.put(block.name(), runner.runToFile(line + plot, name() + ".csv"));
      use(shownRuns.get(block.name()), step);
    } else {
      use(runner.runCached(line, step.key().equals("try")), step);
    }
  }

  private void use(@Nullable Run run, Line step) {
    if (run == null) {
      throw new ComputationException("no figure or table '" + step.value() + "' stands above");
    }
    table = run.table();
    values.put("failed", run.failed() ? 1 : 0);
    List<String> lines = new ArrayList<>(List.of(run.line()));
    for (Diagnostic warning : run.warnings()) {
      String text = warning.message().render(Syntax.COMMAND_LINE);
      lines.add("# warning: " + text.lines().findFirst().orElse(""));
    }
    commands.addAll(lines);
    transcript.addAll(lines);
  }

  private void read(String file) {
    table = runner.read(file);
    transcript.add("# read: " + file);
  }

  private void compute(Line step) {
    transcript.add("# " + step.key() + ": " + step.value());
    for (String item : step.items()) {
      try {
        compute(step.key(), item);
      } catch (BadInputException e) {
        // The file is built in, so this is a result that the study did not foresee.
        throw new ComputationException(Message.of("{}, {}: {}", name(), item, Message.from(e)));
      }
    }
  }

  private void compute(String key, String item) {
    if (key.equals("holds")) {
      tests.add(values.evaluate(item) != 0);
      return;
    }
    Map.Entry<String, String> sides = Block.split(item, "=");
    switch (key) {
      case "take" -> values.put(sides.getKey(), table.query(sides.getValue()));
      case "let" -> values.put(sides.getKey(), values.evaluate(sides.getValue()));
      default -> tests.add(NamedValues.agrees(values.evaluate(sides.getKey()), sides.getValue()));
    }
  }
}
