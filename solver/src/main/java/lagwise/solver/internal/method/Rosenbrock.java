package lagwise.solver.internal.method;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.past.Segment;
import lagwise.solver.internal.rhs.Jacobian;
import lagwise.solver.internal.rhs.RhsEvaluator;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * A Rosenbrock method, with the coefficients of {@link Rodas} (Hairer and Wanner, Solving Ordinary
 * Differential Equations II, section IV.7). A step factors {@code I/(gamma h) - J} once, and each
 * stage solves one linear system with it. Nothing is iterated, so all lanes do the same work.
 *
 * <p>For a stiff component the dense output can be far less accurate than the step's result, and it
 * becomes the history. So its defect at one interior point is part of the error estimate.
 */
final class Rosenbrock implements Scheme {
  /** Where in the step the residual is taken. */
  private static final double PROBE = 0.4;

  private final Rows rows;
  private final Segment segment;
  private final RhsEvaluator rhs;
  private final List<Tile.Block> stages = new ArrayList<>();

  /** The partial derivative of the right-hand side by time. */
  private final Tile.Block drift;

  /** A linear system's right-hand side, and its solution. */
  private final Tile.Block load;

  private final Tile.Block solved;
  private final CompiledProgram start;
  private final CompiledProgram linearise;

  /** For each stage: takes the right-hand side at its point, and computes the next point. */
  private final CompiledProgram[] moves;

  Rosenbrock(Rows rows, Segment segment, RhsEvaluator rhs) {
    this.rows = rows;
    this.segment = segment;
    this.rhs = rhs;
    Tile tile = rows.tile;
    int size = rows.state.size();
    drift = tile.block(size);
    load = tile.block(size);
    solved = tile.block(size);
    Arrays.stream(Rodas.NODES).forEach(node -> stages.add(tile.block(size)));
    start = tile.bind(pointAt(0, rows.state.swept()));

    Jacobian jacobian = rhs.jacobian();
    SparseLu factors =
        new SparseLu(tile, jacobian.byState(), rows.inverseStep.times(1 / Rodas.GAMMA));
    Program linearisation = factors.factoring;
    for (int index = 0; index < size; index++) {
      linearisation.set(drift.row(index), jacobian.byTime().get(index));
    }
    linearise = rhs.bind(linearisation);

    Program solve = factors.solving(load, solved);
    moves = new CompiledProgram[stages.size() + 1];
    for (int stage = 0; stage < stages.size(); stage++) {
      List<Program> move = new ArrayList<>(List.of(loading(stage), solve));
      move.add(sweep().set(stages.get(stage).swept(), solved.swept()));
      if (stage < stages.size() - 1) {
        move.addAll(pointAt(Rodas.NODES[stage + 1], advanced(Rodas.POINTS[stage + 1])));
      } else {
        move.addAll(fitting());
        move.addAll(pointAt(PROBE, segment.value(0, Expr.number(PROBE))));
      }
      moves[stage] = tile.bind(move);
    }
    List<Program> last = new ArrayList<>(List.of(residual(), solve));
    last.addAll(pointAt(1, rows.next.swept()));
    moves[stages.size()] = tile.bind(last);
  }

  @Override
  public void attempt(int lanes) {
    boolean isSpecial = rhs.isSpecial(lanes);
    start.all();
    rhs.readForJacobian(lanes);
    linearise.all();
    for (CompiledProgram move : moves) {
      move.all();
      rhs.reader.readStage(lanes, true);
      rhs.all(lanes, isSpecial);
    }
  }

  @Override
  public Tile.Block nextDerivative() {
    return rows.pointDerivative;
  }

  /** The last stage is the difference from the result of order 4. */
  @Override
  public ErrorTerms error() {
    Variable sum = rows.tile.row();
    Expr weight = rows.errorWeight(0).times(Tile.pinned(rows.inverseStep));
    // Zero times a number is zero, unless that number is not finite.
    Expr atEnd =
        stages.get(stages.size() - 1).swept().fma(weight, rows.pointDerivative.swept().times(0));
    Expr within = solved.swept().times(weight);
    return new ErrorTerms(
        new Program().set(sum, Constant.ZERO),
        sweep().set(Tile.pinned(sum), atEnd.fma(atEnd, within.fma(within, Tile.pinned(sum)))),
        sum,
        sum.times(1.0 / rows.state.size()));
  }

  /** An attempt has fitted every state already, for the residual. */
  @Override
  public List<Program> fit(int states) {
    return List.of();
  }

  @Override
  public double stabilityLimit() {
    return Double.POSITIVE_INFINITY;
  }

  private Program loading(int stage) {
    Expr derivative = (stage == 0 ? rows.derivative : rows.pointDerivative).swept();
    Expr coupled = Algebra.product(sum(Rodas.COUPLINGS[stage]), Tile.pinned(rows.inverseStep));
    Expr weight = Algebra.product(Expr.number(Rodas.DRIFTS[stage]), Tile.pinned(rows.step));
    Expr drifted = Algebra.product(weight, drift.swept());
    return sweep().set(load.swept(), Algebra.sum(Algebra.sum(derivative, drifted), coupled));
  }

  private List<Program> fitting() {
    Expr rise = sum(Rodas.RESULT);
    Expr top = sum(Rodas.DENSE[2]);
    return List.of(
        sweep()
            .set(rows.next.swept(), rows.state.swept().plus(rise))
            .set(segment.coefficient(1, 0), rise)
            .set(segment.coefficient(2, 0), sum(Rodas.DENSE[0])),
        sweep()
            .set(segment.coefficient(3, 0), sum(Rodas.DENSE[1]).plus(top))
            .set(segment.coefficient(4, 0), top.negated()));
  }

  /** Returns the dense output's defect, which the step's matrix turns into an error estimate. */
  private Program residual() {
    Expr derivative =
        segment.derivative(0, Expr.number(PROBE)).times(Tile.pinned(rows.inverseStep));
    return sweep().set(load.swept(), derivative.minus(rows.pointDerivative.swept()));
  }

  private List<Program> pointAt(double node, Expr value) {
    return List.of(
        sweep().set(rows.point.swept(), value),
        new Program().set(rows.pointTime, rows.timeAt(node)));
  }

  private Expr advanced(double[] weights) {
    return rows.state.swept().plus(sum(weights));
  }

  private Expr sum(double[] weights) {
    return RungeKutta.sum(Arrays.stream(weights).boxed().toList(), stages);
  }

  private Program sweep() {
    return new Program(rows.state.size());
  }
}
