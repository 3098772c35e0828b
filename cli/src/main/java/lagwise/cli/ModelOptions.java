package lagwise.cli;

import java.util.ArrayList;
import java.util.List;
import lagwise.io.TableOptions;
import lagwise.models.Model;
import lagwise.validation.ModelFiles;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The MODEL argument and {@code --set}. Every command gets its model here. */
final class ModelOptions {
  @Parameters(
      index = "0",
      paramLabel = "MODEL",
      description = "A built-in model's name, or a .dde or XPPAUT .ode file.")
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

  static Model read(String name, TableOptions options, Console console) {
    return ModelFiles.load(
        name, console.path(""), options, warning -> console.warn(List.of(warning)));
  }

  private static Model set(Model model, String text) {
    Flags.Assignment assignment = Flags.assignment(text, "NAME=VALUE");
    return model.with(assignment.name(), Model.constant(assignment.value()));
  }
}
