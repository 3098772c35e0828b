package lagwise.solver.internal.method;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import lagwise.solver.Method;
import lagwise.solver.internal.past.Segment;
import lagwise.solver.internal.rhs.RhsEvaluator;
import lagwise.solver.internal.tile.Rows;

/**
 * The Butcher tableau of an explicit Runge-Kutta method, with its embedded error estimates and
 * dense output.
 *
 * <p>One stage is at the step's result, so its derivative is the next step's first (FSAL). Stages
 * after it serve only the dense output.
 *
 * @param nodes the abscissae c
 * @param stages the rows of the matrix A
 * @param result which stage is the step's result
 * @param errors the weights of no error estimate, one, or a fine and a coarse one
 * @param dense the weights of the {@link Segment}'s coefficients c4 and higher
 * @param trackedOrder steps end on jumps in derivatives up to this one
 */
public record Tableau(
    int order,
    List<Double> nodes,
    List<List<Double>> stages,
    int result,
    List<List<Double>> errors,
    List<List<Double>> dense,
    int trackedOrder)
    implements Scheme.Factory {

  private static final int HERMITE_TERMS = 4;
  private static final double ROUNDING = 1e-12;

  public static Tableau of(Method method) {
    return switch (method) {
      case BS3 -> Tableaus.bogackiShampine();
      case RK4 -> Tableaus.classical();
      case DP5 -> Tableaus.dormandPrince5();
      case DOP853 -> DormandPrince8.tableau();
      case STIFF, HEUN -> throw new IllegalArgumentException(method + " is more than a tableau");
    };
  }

  /** Builds a tableau and checks the sums that every consistent method satisfies. */
  static Tableau checked(
      int order, double[] nodes, double[][] stages, double[][] errors, double[][] dense) {
    int result = nodes.length - 1;
    while (nodes[result] != 1) {
      result--;
    }
    for (int stage = 0; stage < nodes.length; stage++) {
      require(stages[stage].length == stage, "a stage has the wrong number of weights");
      requireMoment(stages[stage], nodes, 0, nodes[stage]);
    }
    for (int power = 0; power < order; power++) {
      requireMoment(stages[result], nodes, power, 1.0 / (power + 1));
    }
    for (double[] weights : errors) {
      requireMoment(weights, nodes, 0, 0);
      requireMoment(weights, nodes, 1, 0);
    }
    for (double[] weights : dense) {
      for (int power = 0; power < HERMITE_TERMS - 1; power++) {
        requireMoment(weights, nodes, power, 0);
      }
    }
    return new Tableau(
        order, boxed(nodes), boxed(stages), result, boxed(errors), boxed(dense), order);
  }

  @Override
  public int terms() {
    return HERMITE_TERMS + dense.size();
  }

  @Override
  public List<Double> lookupNodes() {
    return nodes.stream().skip(1).distinct().sorted().toList();
  }

  /** Bogacki and Shampine's estimate is z^3 (1 + z) / 48, where z = hk. */
  @Override
  public boolean hasBlindStep() {
    return order == 3;
  }

  @Override
  public boolean estimatesError() {
    return !errors.isEmpty();
  }

  @Override
  public List<Object> identity() {
    return List.of(stages, errors, dense, nodes, trackedOrder);
  }

  @Override
  public Scheme bind(Rows rows, Segment segment, RhsEvaluator rhs) {
    return new RungeKutta(this, rows, segment, rhs, null);
  }

  private static void requireMoment(double[] weights, double[] nodes, int power, double expected) {
    double sum = 0;
    for (int stage = 0; stage < weights.length; stage++) {
      sum += weights[stage] * Math.pow(nodes[stage], power);
    }
    require(Math.abs(sum - expected) < ROUNDING, "weights fail an order condition");
  }

  private static void require(boolean holds, String fault) {
    if (!holds) {
      throw new IllegalStateException("faulty tableau: " + fault);
    }
  }

  private static List<Double> boxed(double[] row) {
    List<Double> list = new ArrayList<>();
    for (double value : row) {
      list.add(value);
    }
    return List.copyOf(list);
  }

  private static List<List<Double>> boxed(double[][] rows) {
    return Arrays.stream(rows).map(Tableau::boxed).toList();
  }
}
