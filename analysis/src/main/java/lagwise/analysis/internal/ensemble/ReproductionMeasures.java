package lagwise.analysis.internal.ensemble;

import static lagwise.solver.BadInputException.require;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lagwise.analysis.stability.Reproduction;
import lagwise.diagnostics.Diagnostic;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.spi.Definition;
import lagwise.models.spi.Inputs;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;
import lagwise.solver.spi.run.Batch;

/**
 * Evaluates measures that use R0, which no kernel can compute. The kernel computes the part of such
 * a measure that depends on the solution. This combines that with R0, in place, before any reducer
 * sees the batch.
 */
public final class ReproductionMeasures {
  private static final Expr R0 = Variable.local(Integer.MAX_VALUE);

  private final MemberRunner runner;
  private final Reproduction reproduction;
  private final Map<Integer, Interpreter> interpreters = new LinkedHashMap<>();

  ReproductionMeasures(MemberRunner runner) {
    this.runner = runner;
    reproduction = Reproduction.of(runner.definition().model());
    List<Expr> measures = List.copyOf(runner.measures().values());
    for (int i = 0; i < measures.size(); i++) {
      if (usesR0(measures.get(i))) {
        List<Expr> arguments = Inputs.variables(runner.definition().system());
        arguments.addAll(List.of(Variable.START, R0, forKernel(measures.get(i))));
        interpreters.put(i, new Interpreter(arguments, List.of(measures.get(i))));
      }
    }
  }

  /** Parses a measure for a {@link MemberRunner}, with R0 among its names. */
  public static Expr parse(Definition definition, String text) {
    Expr measure = definition.measure(text, Map.of("R0", () -> R0));
    if (usesR0(measure)) {
      Reproduction.of(definition.model());
      require(
          runParts(measure).size() <= 1
              && !Exprs.contains(measure, node -> dependsOnRun(node) && usesR0(node)),
          "R0 can be combined with parameters and with one result of the run, as in max(I)/R0;"
              + " split this measure into several");
    }
    return measure;
  }

  /** Warns if the model keeps changing after the start, at which R0 is taken. */
  List<Diagnostic> diagnostics() {
    return reproduction.timeDiagnostics(runner.inputs().toArray(String[]::new));
  }

  static boolean usesR0(Expr measure) {
    return Exprs.contains(measure, R0::equals);
  }

  /** Returns the part of a measure that the kernel computes. */
  static Expr forKernel(Expr measure) {
    return usesR0(measure) ? runParts(measure).stream().findFirst().orElse(Variable.END) : measure;
  }

  void evaluate(Batch batch) {
    for (int member = 0; member < batch.size(); member++) {
      if (!batch.status(member).isFailure()) {
        double[] arguments = arguments(batch, member);
        for (var interpreter : interpreters.entrySet()) {
          int index = member * runner.measures().size() + interpreter.getKey();
          arguments[arguments.length - 1] = batch.measures()[index];
          boolean hasR0 = !Double.isNaN(arguments[arguments.length - 2]);
          batch.measures()[index] =
              hasR0 ? interpreter.getValue().evaluate(arguments)[0] : Double.NaN;
        }
      }
    }
  }

  private double[] arguments(Batch batch, int member) {
    Map<String, Double> byName = new HashMap<>();
    Map<Integer, Double> byIndex = new HashMap<>();
    for (int i = 0; i < runner.inputs().size(); i++) {
      byName.put(runner.inputs().get(i), batch.input(member, i));
      byIndex.put(runner.definition().inputIndex(runner.inputs().get(i)), batch.input(member, i));
    }
    double[] inputs = runner.definition().inputValues(byIndex, runner.times().from());
    double[] arguments = Arrays.copyOf(inputs, inputs.length + 3);
    arguments[inputs.length] = runner.times().from();
    try {
      arguments[inputs.length + 1] = reproduction.value(byName);
    } catch (ComputationException | BadInputException undefined) {
      arguments[inputs.length + 1] = Double.NaN;
    }
    return arguments;
  }

  /** Returns the largest parts that depend on the run but not on R0. */
  private static List<Expr> runParts(Expr measure) {
    Set<Expr> withR0 = Exprs.dependents(List.of(measure), R0::equals);
    return Exprs.postOrder(List.of(measure), node -> !withR0.contains(node)).stream()
        .filter(
            node ->
                !withR0.contains(node) && Exprs.contains(node, ReproductionMeasures::dependsOnRun))
        .toList();
  }

  private static boolean dependsOnRun(Expr node) {
    return node.equals(Variable.END)
        || (node instanceof Apply apply && !apply.operator().isPointwise());
  }
}
