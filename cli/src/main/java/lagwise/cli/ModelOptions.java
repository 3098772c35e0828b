package lagwise.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import lagwise.io.TableOptions;
import lagwise.io.TextFile;
import lagwise.models.Model;
import lagwise.models.internal.Suggestions;
import lagwise.solver.BadInputException;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The MODEL argument and {@code --set}. Every command gets its model here. */
final class ModelOptions {
  @Parameters(
      index = "0",
      paramLabel = "MODEL",
      description = "A built-in model's name, or a file.")
  String name = "";

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "Set a parameter or a state's initial value. Repeatable.")
  List<String> assignments = new ArrayList<>();

  @Mixin TableFormatOptions format = new TableFormatOptions();

  /** Returns the model with its values set, and shows its warnings. */
  Model load(Console console) {
    Model model = read(name, format.options(), console);
    for (String assignment : assignments) {
      Model before = model;
      model = Flags.read("--set", assignment, text -> set(before, text));
    }
    return model;
  }

  /** Returns the model of a name. A built-in one wins over a file, which can be called ./NAME. */
  static Model read(String name, TableOptions options, Console console) {
    Path file = console.path(name);
    if (Model.builtInNames().contains(name)) {
      if (Files.isRegularFile(file)) {
        console.warn(List.of("using the built-in " + name + "; write ./" + name + " for the file"));
      }
      return Model.builtIn(name);
    }
    if (Files.notExists(file)) {
      throw missing(name, console);
    }
    TextFile text = TextFile.read(file, options.encoding());
    console.warn(text.warnings());
    Model model = Model.parse(text.text(), name, new InputFiles(file, options, console));
    console.warn(model.warnings());
    return model;
  }

  private static BadInputException missing(String name, Console console) {
    String hint =
        Files.exists(console.path(name + ".dde"))
            ? "; did you mean '" + name + ".dde'?"
            : Suggestions.hint(name, Model.builtInNames());
    return new BadInputException(
        "there is no file or built-in model '"
            + name
            + "'"
            + (hint.isEmpty()
                ? "; the built-ins are " + String.join(", ", Model.builtInNames())
                : hint));
  }

  private static Model set(Model model, String text) {
    Flags.Assignment assignment = Flags.assignment(text, "NAME=VALUE");
    return model.with(assignment.name(), Model.constant(assignment.value()));
  }
}
