package lagwise.kernel.spi.expr;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Evaluates pointwise expressions without compiling them, to the same bits. Thread-safe. */
public final class Interpreter {
  private final int inputCount;
  private final double[] constants;
  private final Operator[] operators;
  private final int[] operands;
  private final int[] results;

  /** The inputs are all variables, and any other nodes to take as given, such as delayed values. */
  public Interpreter(List<? extends Expr> inputs, List<? extends Expr> outputs) {
    Map<Expr, Integer> slots = new HashMap<>();
    inputCount = inputs.size();
    for (int i = 0; i < inputCount; i++) {
      slots.put(inputs.get(i), i);
    }
    List<Expr> nodes = Exprs.postOrder(outputs, slots::containsKey);
    nodes.removeIf(slots::containsKey);
    List<Expr> literals = nodes.stream().filter(Constant.class::isInstance).toList();
    nodes.removeIf(Constant.class::isInstance);
    constants = new double[literals.size()];
    for (int i = 0; i < constants.length; i++) {
      constants[i] = ((Constant) literals.get(i)).value();
      slots.put(literals.get(i), inputCount + i);
    }
    operators = new Operator[nodes.size()];
    operands = new int[3 * nodes.size()];
    for (int i = 0; i < operators.length; i++) {
      if (!(nodes.get(i) instanceof Apply apply)) {
        throw new IllegalStateException("no value for " + nodes.get(i));
      }
      operators[i] = apply.operator();
      int at = 3 * i;
      for (int slot : Exprs.valuesOf(slots, apply.arguments())) {
        operands[at++] = slot;
      }
      slots.put(apply, inputCount + constants.length + i);
    }
    results = Exprs.valuesOf(slots, outputs).stream().mapToInt(Integer::intValue).toArray();
  }

  /** Returns the outputs' values for these values of the inputs. */
  public double[] evaluate(double... inputs) {
    int first = inputCount + constants.length;
    double[] values = new double[first + operators.length];
    System.arraycopy(inputs, 0, values, 0, inputCount);
    System.arraycopy(constants, 0, values, inputCount, constants.length);
    for (int i = 0; i < operators.length; i++) {
      values[first + i] =
          operators[i].evaluate(
              values[operands[3 * i]], values[operands[3 * i + 1]], values[operands[3 * i + 2]]);
    }
    double[] outputs = new double[results.length];
    for (int i = 0; i < outputs.length; i++) {
      outputs[i] = values[results[i]];
    }
    return outputs;
  }
}
