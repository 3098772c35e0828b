package lagwise.analysis.stability.internal.scans;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import lagwise.analysis.stability.internal.equations.ConservedQuantity;
import lagwise.analysis.stability.internal.equations.DifferentiableEquations;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSolver;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.solver.BadInputException;

/**
 * The inputs that a scan varies, and the quantities that are conserved throughout their ranges. One
 * conserved only at special values is a root passing through zero, and so affects stability.
 */
final class VariedInputs {
  private static final int SAMPLES = 12;

  record Range(int input, double low, double high) {}

  private final DifferentiableEquations equations;
  private final List<Range> ranges;

  /** The quantities' rows at the sample with the fewest. Their weights may depend on the inputs. */
  private List<Integer> persistentRows;

  /** Refuses ends that are impossible, such as a negative delay. */
  VariedInputs(DifferentiableEquations equations, Range... ranges) {
    this.equations = equations;
    this.ranges = List.of(ranges);
    persistentRows = rows(this.ranges.stream().mapToDouble(Range::low).toArray());
    for (int corner = 1; corner < 1 << ranges.length; corner++) {
      double[] values = new double[ranges.length];
      for (int i = 0; i < values.length; i++) {
        values[i] = (corner >> i & 1) == 0 ? ranges[i].low() : ranges[i].high();
      }
      keepFewest(rows(values));
    }
    Random random = new Random(3);
    for (int i = 0; i < SAMPLES && !persistentRows.isEmpty(); i++) {
      try {
        keepFewest(rows(this.ranges.stream().mapToDouble(r -> draw(r, random)).toArray()));
      } catch (BadInputException e) {
        // Invalid values say nothing about what is conserved.
      }
    }
  }

  /** Returns the solver at these values, with every quantity that is conserved there. */
  EquilibriumSolver solverAt(double... values) {
    return EquilibriumSolver.of(equations, overrides(values));
  }

  /**
   * Returns the solver at these values, and seeks no quantities if none is conserved throughout.
   */
  EquilibriumSolver persistentSolverAt(double... values) {
    return persistentRows.isEmpty()
        ? new EquilibriumSolver(new VectorField(equations, overrides(values)), List.of())
        : withPersistentQuantities(solverAt(values));
  }

  private Map<Integer, Double> overrides(double[] values) {
    Map<Integer, Double> overrides = new HashMap<>();
    ranges.forEach(range -> overrides.put(range.input(), values[overrides.size()]));
    return overrides;
  }

  /** Returns the solver with only the quantities that are conserved throughout the ranges. */
  EquilibriumSolver withPersistentQuantities(EquilibriumSolver solver) {
    List<ConservedQuantity> sorted = new ArrayList<>(solver.conserved);
    sorted.sort(Comparator.comparing(quantity -> !persistentRows.contains(quantity.row)));
    return new EquilibriumSolver(
        solver.field, sorted.stream().limit(persistentRows.size()).toList());
  }

  private List<Integer> rows(double[] values) {
    return solverAt(values).conserved.stream().map(quantity -> quantity.row).toList();
  }

  private void keepFewest(List<Integer> rows) {
    persistentRows = rows.size() < persistentRows.size() ? rows : persistentRows;
  }

  /** A range of one value is widened, so that a point's verdict does not depend on the grid. */
  private static double draw(Range range, Random random) {
    double width = range.high() - range.low();
    double span = width > 0 ? width : 0.01 * Numerics.maxAbsOrOne(new double[] {range.low()});
    return range.low() + span * random.nextDouble();
  }
}
