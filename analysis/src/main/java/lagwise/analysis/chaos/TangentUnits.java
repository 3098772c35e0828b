package lagwise.analysis.chaos;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Set;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.analysis.stability.internal.numerics.OsborneBalancing;
import lagwise.analysis.stability.internal.numerics.SparsityGraph;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Derivatives;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.spi.Definition;
import lagwise.models.spi.Inputs;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The units in which a tangent's components are measured. The exponents do not depend on them, but
 * their errors do: if a velocity is thousands of times its displacement, a vector's length swings
 * as widely in every oscillation. So states that are coupled linearly are balanced.
 */
final class TangentUnits {
  private static final int MAX_STATES = 500;

  /** Units that differ less than this are left alone. */
  private static final double MIN_LOG_RATIO = StrictMath.log(16);

  private TangentUnits() {}

  /** Returns a power of two for each state, from the model's own values at its start. */
  static double[] of(Definition model) {
    int size = model.system().states().size();
    double[] units = Numerics.vector(size, i -> 1);
    if (size > MAX_STATES) {
      return units;
    }
    DMatrixRMaj couplings = linearCouplings(model, size);
    for (int[] states : SparsityGraph.components(couplings)) {
      int n = states.length;
      double[] logs =
          OsborneBalancing.logFactors(
              CommonOps_DDRM.extract(couplings, states, n, states, n, null));
      DoubleSummaryStatistics range = Arrays.stream(logs).summaryStatistics();
      for (int i = 0; i < n && range.getMax() - range.getMin() > MIN_LOG_RATIO; i++) {
        units[states[i]] = Math.scalb(1.0, OsborneBalancing.binaryExponent(logs[i]));
      }
    }
    return units;
  }

  /** Returns the sizes of the Jacobian's entries that do not depend on the states. */
  private static DMatrixRMaj linearCouplings(Definition model, int size) {
    List<Expr> rows =
        Exprs.rewrite(
            model.system().derivatives(),
            node ->
                node.is(Op.PAST)
                    ? node.argument(0)
                    : Delays.isDistributed(node) ? Constant.ZERO : node);
    List<Expr> arguments = Inputs.variables(model.system());
    arguments.addAll(List.of(Variable.START, Variable.TIME));
    Set<Expr> known = Set.copyOf(arguments);
    double[] values =
        Numerics.appended(model.inputValues(), model.defaultStart(), model.defaultStart());
    DMatrixRMaj couplings = new DMatrixRMaj(size, size);
    for (int j = 0; j < size; j++) {
      List<Expr> column = Derivatives.of(rows, Variable.state(j));
      Set<Expr> unknown =
          Exprs.dependents(column, node -> node instanceof Variable && !known.contains(node));
      List<Expr> constant =
          column.stream().map(entry -> unknown.contains(entry) ? Constant.ZERO : entry).toList();
      double[] entries = new Interpreter(arguments, constant).evaluate(values);
      for (int i = 0; i < size; i++) {
        couplings.set(i, j, Double.isFinite(entries[i]) ? Math.abs(entries[i]) : 0);
      }
    }
    return couplings;
  }
}
