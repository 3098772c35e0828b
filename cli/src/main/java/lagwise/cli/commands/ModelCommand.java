package lagwise.cli.commands;

import lagwise.analysis.Ensemble;
import lagwise.cli.options.ModelOptions;
import lagwise.cli.options.SolverOptions;
import lagwise.cli.options.TimeOptions;
import lagwise.models.Model;
import lagwise.solver.Times;
import picocli.CommandLine.Mixin;

/** A command whose first argument is a model. */
abstract class ModelCommand extends Subcommand {
  @Mixin ModelOptions source = new ModelOptions();

  /** Returns an ensemble that has its times and settings, but no members yet. */
  Ensemble ensemble(Model model, TimeOptions time, SolverOptions solver) {
    Times times = time.times(model, source.origin());
    return Ensemble.of(model).times(times).settings(solver.settings(model));
  }
}
