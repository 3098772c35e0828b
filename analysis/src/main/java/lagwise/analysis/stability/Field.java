package lagwise.analysis.stability;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import lagwise.solver.BadInputException;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** The equations at one set of parameter values, evaluated on states that stand still. */
final class Field {
  final Equations equations;
  final int size;
  final double[] delays;
  final double[] initial;
  private final double[] inputs;

  Field(Equations equations, Map<Integer, Double> overrides) {
    this.equations = equations;
    size = equations.size;
    double start = equations.definition.defaultStart();
    double[] values = equations.definition.inputValues(overrides, start);
    initial = Arrays.copyOfRange(values, values.length - size, values.length);
    inputs = appended(values, start);
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        throw new BadInputException("'" + equations.definition.inputName(i) + "' is " + values[i]);
      }
    }
    delays = equations.delays.evaluate(inputs);
    for (double delay : delays) {
      if (!(delay >= 0 && Double.isFinite(delay))) {
        throw new BadInputException("a delay must be finite and not negative, but one is " + delay);
      }
    }
  }

  double[] rates(double[] x) {
    return equations.rates.evaluate(arguments(x));
  }

  /** Returns the rates when the states are x at one lag and their initial values at the others. */
  double[] ratesWithLag(int lag, double[] x) {
    return equations.rates.evaluate(withLag(lag, x));
  }

  DMatrixRMaj slopesWithLag(int lag, double[] x) {
    return equations.matrices(equations.slopes, size, withLag(lag, x))[lag];
  }

  /** Returns the size of each rate's terms. */
  double[] magnitudes(double[] x) {
    return equations.magnitudes.evaluate(arguments(x));
  }

  /** Returns the Jacobian for each lag. */
  DMatrixRMaj[] slopes(double[] x) {
    return equations.matrices(equations.slopes, size, arguments(x));
  }

  DMatrixRMaj jacobian(double[] x) {
    return sum(slopes(x));
  }

  /** Returns the derivatives of terms that have a row for each infected state. */
  DMatrixRMaj infectedJacobian(Equations.Slopes terms, double[] x) {
    return sum(equations.matrices(terms, equations.infected.size(), arguments(x)));
  }

  double[] history(double ago) {
    return equations.history.evaluate(appended(inputs, inputs[inputs.length - 1] - ago));
  }

  boolean isOnSwitch(double[] x) {
    double[] sides = equations.switches.evaluate(arguments(x));
    return IntStream.range(0, sides.length / 2)
        .anyMatch(i -> Math.abs(sides[2 * i] - sides[2 * i + 1]) <= 1e-12 * Math.abs(sides[2 * i]));
  }

  boolean isAllowed(double[] x) {
    return IntStream.range(0, size).noneMatch(i -> x[i] < 0 && equations.mustBeNonnegative(i));
  }

  boolean hasInfection(double[] x) {
    return equations.infected.stream().anyMatch(i -> x[i] != 0);
  }

  /** Returns the largest size among the values, or 1 if they are all zero. */
  static double scale(double[] x) {
    double largest = 0;
    for (double value : x) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest > 0 ? largest : 1;
  }

  static boolean isFinite(double[] values) {
    for (double value : values) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  private double[] withLag(int lag, double[] x) {
    double[] values = arguments(initial);
    System.arraycopy(x, 0, values, inputs.length + lag * size, size);
    return values;
  }

  private double[] arguments(double[] x) {
    double[] values = Arrays.copyOf(inputs, inputs.length + delays.length * size);
    for (int lag = 0; lag < delays.length; lag++) {
      System.arraycopy(x, 0, values, inputs.length + lag * size, size);
    }
    return values;
  }

  private static DMatrixRMaj sum(DMatrixRMaj[] matrices) {
    for (int i = 1; i < matrices.length; i++) {
      CommonOps_DDRM.addEquals(matrices[0], matrices[i]);
    }
    return matrices[0];
  }

  private static double[] appended(double[] values, double last) {
    double[] longer = Arrays.copyOf(values, values.length + 1);
    longer[values.length] = last;
    return longer;
  }
}
