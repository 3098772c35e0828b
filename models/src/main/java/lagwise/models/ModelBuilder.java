package lagwise.models;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.internal.check.CheckedModel;
import lagwise.models.internal.syntax.ExpressionParser;
import lagwise.models.internal.syntax.Source;
import lagwise.solver.BadInputException;
import lagwise.solver.spi.system.JavaRhs;

/**
 * Declares a model whose right-hand side is Java code. Immutable: each method returns a new
 * builder. The solver cannot see into the code, so it neither vectorises it nor locates its
 * discontinuities, and analyses that need its Jacobian refuse the model.
 *
 * <pre>{@code
 * Model logistic =
 *     Model.builder("logistic").parameter("r", 1.8).state("y", 0.1).delay(1)
 *         .build((t, y, past, p, dydt) -> dydt[0] = p[0] * y[0] * (1 - past[0][0]));
 * }</pre>
 */
public final class ModelBuilder {
  private final String name;
  private final List<String> statements;
  private final List<String> delays;

  ModelBuilder(String name) {
    this(name, List.of(), List.of());
  }

  private ModelBuilder(String name, List<String> statements, List<String> delays) {
    this.name = name;
    this.statements = statements;
    this.delays = delays;
  }

  /** Adds a parameter with its default. */
  public ModelBuilder parameter(String parameter, double value) {
    return declaring("param " + name(parameter) + " = " + number(parameter, value));
  }

  /** Adds a state with its initial value, which is also its history unless one is given. */
  public ModelBuilder state(String state, double initial) {
    return declaring(name(state) + "' = 0")
        .declaring("init " + name(state) + " = " + number(state, initial));
  }

  /** Gives a state's values before the start, as an expression of {@code t} and parameters. */
  public ModelBuilder history(String state, String expression) {
    return declaring("history " + name(state) + " = " + expression(expression));
  }

  /** Adds a delay that is a number. */
  public ModelBuilder delay(double delay) {
    return delay(number("a delay", delay));
  }

  /** Adds a delay that is a parameter, or an expression of parameters. */
  public ModelBuilder delay(String expression) {
    return new ModelBuilder(name, statements, plus(delays, expression(expression)));
  }

  /**
   * Returns the model with this right-hand side.
   *
   * @throws BadInputException if there is no state, a name is repeated, or an expression is invalid
   */
  public Model build(RightHandSide code) {
    Source text = new Source(name, String.join("\n", statements));
    CheckedModel outline = CheckedModel.of(text, InputTables.none());
    int states = outline.system().states().size();
    int parameters = outline.system().parameters().size();
    List<Expr> arguments = new ArrayList<>(List.of(Variable.TIME));
    for (int i = 0; i < states + parameters; i++) {
      arguments.add(i < states ? Variable.state(i) : Variable.parameter(i - states));
    }
    for (String delay : delays) {
      for (var state : outline.system().states()) {
        Source past = new Source(name, state.name() + "(t - (" + delay + "))");
        arguments.add(outline.scope().parse(past).value());
      }
    }
    JavaRhs rhs = new JavaRhs(List.copyOf(arguments), states, () -> call(code, states, parameters));
    return Model.of(outline.withJavaRhs(rhs));
  }

  private JavaRhs.Call call(RightHandSide code, int stateCount, int parameterCount) {
    double[] states = new double[stateCount];
    double[] parameters = new double[parameterCount];
    double[][] past = new double[delays.size()][stateCount];
    return (arguments, results) -> {
      System.arraycopy(arguments, 1, states, 0, stateCount);
      System.arraycopy(arguments, 1 + stateCount, parameters, 0, parameterCount);
      for (int d = 0; d < past.length; d++) {
        System.arraycopy(
            arguments, 1 + parameterCount + (d + 1) * stateCount, past[d], 0, stateCount);
      }
      // The array is reused, so a derivative that the code does not set would be stale.
      Arrays.fill(results, 0);
      code.evaluate(arguments[0], states, past, parameters, results);
    };
  }

  private ModelBuilder declaring(String statement) {
    return new ModelBuilder(name, plus(statements, statement), delays);
  }

  private String name(String text) {
    return ExpressionParser.name(new Source(name, text));
  }

  private String expression(String text) {
    ExpressionParser.parse(new Source(name, text));
    return text;
  }

  private static String number(String owner, double value) {
    BadInputException.require(
        Double.isFinite(value), "{} must be a finite number, but is {:0}", owner, value);
    return Double.toString(value);
  }

  private static List<String> plus(List<String> list, String item) {
    return Stream.concat(list.stream(), Stream.of(item)).toList();
  }
}
