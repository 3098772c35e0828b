package lagwise.solver.internal.tile;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.system.Equations;

/** Loads a member's inputs into a lane, and computes its initial state. */
public final class InputRows {
  private final Tile tile;
  private final Rows rows;
  private final Equations equations;
  private final Hoister hoister;
  private final Variable[] given;
  private final double[] common;
  private final int[] assigned;
  private final Map<Expr, Expr> symbols = new HashMap<>();
  private final Map<Expr, Variable> kept = new HashMap<>();
  private final Program program = new Program();
  private final CompiledProgram start;
  private int[] varied = {};

  InputRows(Rows rows, Hoister hoister) {
    tile = rows.tile;
    this.rows = rows;
    equations = rows.equations;
    this.hoister = hoister;
    given = new Variable[equations.inputs.count()];
    common = new double[given.length];
    for (int input = 0; input < given.length; input++) {
      given[input] = hoister.row(Hoister.UpdateRate.PARAMETERS);
      symbols.put(Variable.local(input), given[input]);
    }
    symbols.put(Variable.START, rows.from);
    symbols.put(Variable.END, rows.until);
    assigned =
        IntStream.range(0, equations.system.parameters().size())
            .filter(input -> equations.inputs.changes(Variable.parameter(input)))
            .toArray();
    for (int state = 0; state < equations.stateCount(); state++) {
      program.set(rows.state.row(rows.index(state)), atStart(equations.initials.get(state)));
    }
    for (int state = 0; state < rows.maxScale.size(); state++) {
      Expr period = equations.periods.getOrDefault(state, Expr.number(Double.POSITIVE_INFINITY));
      program.set(rows.maxScale.row(rows.index(state)), atStart(period));
    }
    start = tile.bind(program);
  }

  /** Returns the row that an event writes to set a parameter. */
  public Variable given(int input) {
    return given[input];
  }

  /** Returns a row that keeps the value which an expression of the inputs had at the start. */
  public Variable keep(Expr expr) {
    Variable row = kept.get(expr);
    if (row == null) {
      row = hoister.row(Hoister.UpdateRate.PARAMETERS);
      program.set(row, atStart(expr));
      kept.put(expr, row);
    }
    return row;
  }

  /** Returns a parameter's present value in terms of rows. */
  public Expr present(Variable parameter) {
    return Exprs.rewrite(
        equations.inputs.running(parameter),
        node ->
            node instanceof Variable variable && variable.kind() == Variable.Kind.INITIAL
                ? keep(variable)
                : symbols.getOrDefault(node, node));
  }

  public void prepare(Map<Integer, Double> set, List<Integer> variedInputs) {
    varied = variedInputs.stream().mapToInt(Integer::intValue).toArray();
    for (int input = 0; input < given.length; input++) {
      common[input] = set.getOrDefault(input, equations.inputs.unset(input));
      tile.fill(given[input], common[input]);
    }
  }

  /** Loads a member, and returns whether its inputs and its initial state are finite. */
  public boolean load(int lane, double[] values, int member) {
    for (int input : assigned) {
      tile.set(given[input], lane, common[input]);
    }
    boolean finite = true;
    for (int i = 0; i < varied.length; i++) {
      double value = values[member * varied.length + i];
      finite &= Double.isFinite(value);
      tile.set(given[varied[i]], lane, value);
    }
    start.one(lane);
    for (int index = 0; index < rows.state.size(); index++) {
      finite &= Double.isFinite(tile.get(rows.state, index, lane));
    }
    return finite;
  }

  private Expr atStart(Expr expr) {
    return Exprs.substitute(equations.inputs.atStart(expr), symbols);
  }
}
