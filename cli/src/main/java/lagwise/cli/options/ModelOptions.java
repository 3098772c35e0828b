package lagwise.cli.options;

import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import lagwise.analysis.Ensemble;
import lagwise.cli.console.Console;
import lagwise.cli.values.Dates;
import lagwise.cli.values.Flags;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The MODEL argument and {@code --set}. Every command gets its model here. */
public final class ModelOptions {
  @Parameters(
      index = "0",
      paramLabel = "MODEL",
      description = "A built-in model's name, or a .dde, SBML or XPPAUT .ode file.")
  String name = "";

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "Set a parameter or a state's initial value. Repeatable.")
  List<String> assignments = new ArrayList<>();

  @Option(
      names = "--origin",
      paramLabel = "DATE",
      description = "The date of t = 0, for tables with dates. Default: their first.")
  public @Nullable String origin;

  @Mixin public TableFormatOptions format = new TableFormatOptions();

  /** Returns the model with its values set, and shows its warnings. */
  public Model load(Console console) {
    return load(console, origin().orElse(null));
  }

  /** Loads a model that is to be measured. A parameter that only a measure uses is not unused. */
  public Model load(Console console, MeasureOptions measures) {
    return load(console, origin().orElse(null), base -> measures.addTo(base, origin()));
  }

  /** Loads a model with this date as t = 0 of its input tables, and with measures to be added. */
  public Model load(
      Console console, @Nullable LocalDateTime originDate, UnaryOperator<Ensemble> measured) {
    List<Diagnostic> warnings = new ArrayList<>();
    try {
      Model model = build(console, originDate, warnings::add);
      List<Diagnostic> remaining = measured.apply(Ensemble.of(model)).modelDiagnostics();
      warnings.removeIf(one -> model.diagnostics().contains(one) && !remaining.contains(one));
      return model;
    } finally {
      console.report(warnings);
    }
  }

  /** Reads a flag's time, which may be a date if there is an origin. */
  public double time(String flag, String text) {
    return Flags.read(flag, text, given -> Dates.time(given, origin()));
  }

  public Optional<LocalDateTime> origin() {
    return Optional.ofNullable(origin).map(text -> Flags.read("--origin", text, Dates::parse));
  }

  /** Loads the model with this date as t = 0 of its input tables. */
  public Model load(Console console, @Nullable LocalDateTime originDate) {
    return build(console, originDate, console::report);
  }

  private Model build(
      Console console, @Nullable LocalDateTime originDate, Consumer<Diagnostic> warnings) {
    Model model =
        console
            .loader()
            .load(name, console.path(""), format.options(console), originDate, warnings);
    for (String assignment : assignments) {
      model = Flags.apply(model, "--set", assignment, ModelOptions::set);
    }
    return model;
  }

  private static Model set(Model model, String text) {
    Flags.Assignment assignment = Flags.assignment(text, "NAME=VALUE");
    return model.with(assignment.name(), Model.constant(assignment.value()));
  }
}
