package lagwise.analysis.fit.internal.posterior;

import java.util.List;
import java.util.Map;
import lagwise.analysis.fit.Convergence;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;

/**
 * What the sampler found.
 *
 * @param values each draw's free values
 * @param noises each draw's noise in each series: a standard deviation, 1 for Poisson, or the size
 *     k
 * @param settings how the draws were solved
 * @param solves how many of all the sampler's solves ended in each way
 */
public record Draws(
    List<String> names,
    List<double[]> values,
    List<double[]> noises,
    SolverSettings settings,
    List<Convergence> convergence,
    Map<Status, Long> solves,
    List<Diagnostic> warnings) {}
