package lagwise.solver.internal.past;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * The derivatives of integrals over the past, for the Jacobian: by the time, and by any present
 * state within a kernel. They are one-sided differences of second order, which stay within the
 * step.
 */
public final class IntegralDerivatives {
  private static final double STEP_FRACTION = 0x1p-8;
  private static final double STATE_FRACTION = 0x1p-12;

  private final Rows rows;
  private final Tile tile;
  private final PointReader reader;
  private final Convolution[] terms;

  /** The rows to differentiate by: the point's time, and then states. */
  private final Variable[] variables;

  /** For each of them, every term's derivative. */
  private final Tile.Block[] derivatives;

  private final double[] origins;
  private final double[] increments;

  public IntegralDerivatives(Rows rows, PointReader reader) {
    this.rows = rows;
    this.reader = reader;
    tile = rows.tile;
    terms = reader.integrals;
    Stream<Variable> states =
        Arrays.stream(terms)
            .flatMap(term -> term.kernel.factor.inputs.stream())
            .filter(row -> rows.point.indexOf(row) >= 0);
    variables =
        Stream.concat(Stream.of(rows.pointTime), states).distinct().toArray(Variable[]::new);
    derivatives =
        Arrays.stream(variables).map(any -> tile.block(terms.length)).toArray(Tile.Block[]::new);
    origins = new double[tile.lanes];
    increments = new double[tile.lanes];
  }

  /** Returns each integral's row as a linear function around the step's start. */
  public Map<Expr, Expr> differentiable() {
    Map<Expr, Expr> forms = new HashMap<>();
    for (int i = 0; i < terms.length; i++) {
      Expr form = derivatives[0].row(i).times(Variable.TIME.minus(rows.pointTime));
      for (int v = 1; v < variables.length; v++) {
        if (terms[i].kernel.factor.inputs.contains(variables[v])) {
          Expr change = variables[v].minus(rows.state.row(rows.point.indexOf(variables[v])));
          form = form.plus(derivatives[v].row(i).times(change));
        }
      }
      forms.put(terms[i].result, terms[i].result.plus(form));
    }
    return forms;
  }

  /** Finds the derivatives at the point, which is the step's start. */
  public void update(int lanes) {
    for (int v = 0; terms.length > 0 && v < variables.length; v++) {
      for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
        int lane = Lanes.first(rest);
        double origin = tile.get(variables[v], lane);
        double wanted =
            v == 0
                ? Math.max(STEP_FRACTION * tile.get(rows.step, lane), Math.ulp(origin))
                : STATE_FRACTION * Math.abs(origin)
                    + tile.get(rows.atol, rows.point.indexOf(variables[v]), lane);
        origins[lane] = origin;
        increments[lane] = (origin + wanted) - origin;
      }
      add(lanes, v, 2, -0.5);
      add(lanes, v, 1, 2);
      add(lanes, v, 0, -1.5);
    }
  }

  private void add(int lanes, int variable, int node, double weight) {
    for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      tile.set(variables[variable], lane, origins[lane] + node * increments[lane]);
    }
    reader.read(lanes);
    for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      for (int i = 0; i < terms.length; i++) {
        double sum = node == 2 ? 0 : tile.get(derivatives[variable], i, lane);
        sum += weight * tile.get(terms[i].result, lane);
        tile.set(derivatives[variable], i, lane, node == 0 ? sum / increments[lane] : sum);
      }
    }
  }
}
