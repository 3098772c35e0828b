package lagwise.validation;

import java.util.List;
import lagwise.models.Model;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.validation.internal.ReferenceData;
import lagwise.validation.internal.checks.ProblemSuite;

/**
 * A problem of the standard test set: Enright and Hayashi's A1 to H4, and the examples of RADAR5.
 *
 * <pre>{@code
 * StandardProblem first = StandardProblem.all().get(0);
 * Solution solution = first.model().solve(first.times(), first.methods().get(0));
 * }</pre>
 *
 * @param times the span, and about twenty times in it
 * @param values at each of those times, every state's value, from a closed form or an independent
 *     program
 * @param methods the settings with which {@link Validation} checks it
 */
public record StandardProblem(
    String name, Model model, Times times, List<Double> values, List<SolverSettings> methods) {

  /** Copies the lists. */
  public StandardProblem {
    values = List.copyOf(values);
    methods = List.copyOf(methods);
  }

  /** Reads the problems that come with Lagwise, in the order of their names. */
  public static List<StandardProblem> all() {
    return ReferenceData.use(root -> ProblemSuite.standard(root.resolve("problems/standard")));
  }
}
