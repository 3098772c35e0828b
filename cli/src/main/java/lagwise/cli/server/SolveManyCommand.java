package lagwise.cli.server;

import static lagwise.solver.BadInputException.require;

import java.util.List;
import lagwise.analysis.Ensemble;
import lagwise.cli.commands.Subcommand;
import lagwise.cli.console.Console;
import lagwise.cli.options.ColumnOptions;
import lagwise.cli.options.MeasureOptions;
import lagwise.cli.options.ModelOptions;
import lagwise.cli.options.SolverOptions;
import lagwise.cli.options.TimeOptions;
import lagwise.cli.options.VarySpecs;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** The flags of {@code solve_many}, which only the packages have. */
@Command(
    description = {
      "Solves a model for each row of a table of parameters and initial values.",
      "The result is an array of members x times x columns, or with --measure of members x measures.",
      "A member that fails or is impossible has NaN from there on, and never fails the call."
    })
final class SolveManyCommand extends Subcommand {
  static final String NAME = "solve-many";

  @Mixin ModelOptions source = new ModelOptions();
  @Mixin TimeOptions time = new TimeOptions();
  @Mixin ColumnOptions columns = new ColumnOptions();
  @Mixin MeasureOptions measure = new MeasureOptions();
  @Mixin SolverOptions solver = new SolverOptions();

  @Option(names = "--seed", paramLabel = "S", description = "The seed of the noise. Default: 0.")
  long seed;

  @Option(
      names = "--no-check",
      description = "Skip the spot check, which solves a few members again more tightly.")
  boolean noCheck;

  @Override
  public CommandSpec listed() {
    CommandSpec spec = super.listed();
    List.of("--date-column", "--json").forEach(flag -> spec.remove(spec.findOption(flag)));
    return spec;
  }

  @Override
  public int run(Console console) {
    throw new BadInputException("solve_many needs a table of members");
  }

  /** Returns a solver for tables with these columns. It will report what this console is told. */
  ArraySolver prepare(List<String> inputs, Console console) {
    require(!columns.addsDates, "an array has no column of dates");
    require(!columns.areGiven() || !measure.areGiven(), "give --columns or --measure, not both");
    Model model = source.load(console, measure);
    inputs.forEach(name -> VarySpecs.unsetInput(model, name));
    Ensemble base =
        Ensemble.of(model)
            .times(time.times(model, source.origin()))
            .settings(solver.settings(model))
            .seed(seed);
    time.noteEndOfMeasures(base, measure, console);
    console.report(model.spanDiagnostics(base.times()));
    Ensemble request =
        measure.addTo(columns.addTo(model.hasNoise() ? base.members(1) : base), source.origin());
    return new ArraySolver(request, console.diagnostics(), !noCheck);
  }
}
