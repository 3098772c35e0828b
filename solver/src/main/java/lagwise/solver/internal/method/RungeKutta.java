package lagwise.solver.internal.method;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.SolverSettings;
import lagwise.solver.internal.past.Lag;
import lagwise.solver.internal.past.Segment;
import lagwise.solver.internal.past.StageReader;
import lagwise.solver.internal.rhs.RhsEvaluator;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import lagwise.solver.spi.system.Diffusion;
import org.jspecify.annotations.Nullable;

/**
 * An explicit Runge-Kutta method. A stage combines the earlier derivatives into a point, reads the
 * lags at its time, and evaluates the right-hand side.
 *
 * <p>Where the lags are read ahead and the right-hand side is short, each stage is one kernel,
 * whose point never leaves the registers. Otherwise all stages share one right-hand side.
 */
public final class RungeKutta implements Scheme {
  /** The weight of the dense output's highest coefficient in the error estimate. */
  private static final double TOP_TERM = 0.002;

  private final Tableau tableau;
  private final Rows rows;
  private final Segment segment;
  private final RhsEvaluator rhs;
  private final StageReader reader;
  private final @Nullable Noise noise;

  /** Each stage's derivative. The last is where the right-hand side writes. */
  private final List<Tile.Block> stageDerivatives = new ArrayList<>();

  /** The stages from the second on: all of them, or else what comes before each reads the lags. */
  private final CompiledProgram[] ordinary;

  private final CompiledProgram[] special;
  private final boolean[] timeMoves;

  RungeKutta(Tableau tableau, Rows rows, Segment segment, RhsEvaluator rhs, @Nullable Noise noise) {
    this.noise = noise;
    this.tableau = tableau;
    this.rows = rows;
    this.segment = segment;
    this.rhs = rhs;
    reader = rhs.reader;
    Tile tile = rows.tile;
    List<Double> nodes = tableau.nodes();
    int last = nodes.size() - 1;
    stageDerivatives.add(rows.derivative);
    timeMoves = new boolean[last];
    for (int stage = 1; stage <= last; stage++) {
      stageDerivatives.add(stage == last ? rows.pointDerivative : tile.block(rows.state.size()));
      timeMoves[stage - 1] = !nodes.get(stage).equals(nodes.get(stage - 1));
    }
    if (rhs.fitsInEachStage()) {
      ordinary = withRhsPerStage(false);
      special = withRhsPerStage(true);
    } else if (reader.readsAhead()) {
      Map<Expr, Variable> delayedRows = new LinkedHashMap<>();
      for (Lag lag : reader.lags()) {
        lag.polynomials().values().forEach(value -> delayedRows.put(value, tile.row()));
      }
      ordinary = withSharedRhs(false, delayedRows);
      special = withSharedRhs(true, delayedRows);
    } else {
      ordinary = upToEachPoint();
      special = ordinary;
    }
  }

  private CompiledProgram[] withRhsPerStage(boolean isSpecial) {
    return wholeStages(isSpecial, reader::valuesAt).stream()
        .map(rows.tile::bind)
        .toArray(CompiledProgram[]::new);
  }

  /** Builds stages that share one right-hand side, to whose rows each copies its delayed values. */
  private CompiledProgram[] withSharedRhs(boolean isSpecial, Map<Expr, Variable> delayedRows) {
    RhsEvaluator.Split shared = rhs.split(isSpecial, Map.copyOf(delayedRows));
    CompiledProgram[] stages = new CompiledProgram[timeMoves.length];
    for (int stage = 1; stage < stageDerivatives.size(); stage++) {
      Program before = combination(stage).then(noiseIncrement(stage)).then(clock(stage));
      Map<Expr, Expr> read = reader.valuesAt(tableau.nodes().get(stage));
      delayedRows.forEach((value, row) -> before.set(row, Objects.requireNonNull(read.get(value))));
      stages[stage - 1] =
          rows.tile.bindSeparately(
              timeMoves[stage - 1] && !shared.ofTime().stores().isEmpty()
                  ? List.of(before, shared.ofTime(), shared.rest())
                  : List.of(before, shared.rest()));
    }
    return stages;
  }

  private CompiledProgram[] upToEachPoint() {
    return IntStream.range(1, stageDerivatives.size())
        .mapToObj(
            stage ->
                noise == null
                    ? List.of(combination(stage), clock(stage))
                    : List.of(combination(stage), noiseIncrement(stage), clock(stage)))
        .map(rows.tile::bind)
        .toArray(CompiledProgram[]::new);
  }

  @Override
  public void prepare(SolverSettings settings) {
    if (noise != null) {
      noise.prepare(settings);
    }
  }

  @Override
  public void begin(int lane, long path) {
    if (noise != null) {
      noise.begin(lane, path);
    }
  }

  public boolean hasNoise() {
    return noise != null;
  }

  /** Gets ready for a {@link #wholeStep} that all lanes take from this time. */
  public void beforeWholeStep(double time) {
    if (noise != null) {
      noise.updateAt(time);
    }
  }

  @Override
  public void attempt(int lanes) {
    if (noise != null) {
      noise.update();
    }
    boolean isSpecial = rhs.isSpecial(lanes);
    if (reader.readsAhead()) {
      reader.readStep(lanes);
      for (CompiledProgram stage : isSpecial ? special : ordinary) {
        stage.all();
      }
      return;
    }
    for (int i = 0; i < ordinary.length; i++) {
      ordinary[i].all();
      reader.readStage(lanes, timeMoves[i]);
      rhs.all(lanes, isSpecial);
    }
  }

  @Override
  public Tile.Block nextDerivative() {
    return stageDerivatives.get(tableau.result());
  }

  @Override
  public double stabilityLimit() {
    // The stability interval ends near 2.5, 3.3 and 6 for orders 3, 5 and 8.
    return 0.4 * tableau.order();
  }

  @Override
  public ErrorTerms error() {
    Program clear = new Program();
    Program add = new Program(rows.state.size());
    Expr weight = rows.errorWeight(0);
    // Zero times a number is zero, unless that number is not finite.
    Expr zero = rows.next.swept().times(0);
    Variable fine = sumOfSquares(sum(tableau.errors().get(0)).fma(weight, zero), clear, add);
    Expr square = fine.times(1.0 / rows.state.size());
    if (tableau.errors().size() > 1) {
      // DOP853 combines estimates of orders 5 and 3 into one that behaves like order 8 (Hairer,
      // Nørsett and Wanner, section II.10).
      Variable coarse = sumOfSquares(sum(tableau.errors().get(1)).times(weight), clear, add);
      square =
          square.times(fine.dividedBy(coarse.fma(Expr.number(0.01), fine).plus(Double.MIN_NORMAL)));
      // That does not bound the dense output, which can be a thousand times worse on a long step.
      List<Double> highest = tableau.dense().get(tableau.dense().size() - 1);
      Variable top = sumOfSquares(sum(highest).times(weight), clear, add);
      square = top.fma(Expr.number(TOP_TERM * TOP_TERM / rows.state.size()), square);
    }
    return new ErrorTerms(clear, add, fine, square);
  }

  private Variable sumOfSquares(Expr term, Program clear, Program add) {
    Variable sum = rows.tile.row();
    clear.set(sum, Constant.ZERO);
    add.set(Tile.pinned(sum), term.fma(term, Tile.pinned(sum)));
    return sum;
  }

  @Override
  public List<Program> fit(int states) {
    Expr h = Tile.pinned(rows.step);
    Expr start = rows.state.swept();
    Expr end = rows.next.swept();
    List<Expr> terms =
        new ArrayList<>(
            Segment.hermite(h, start, end, rows.derivative.swept(), nextDerivative().swept()));
    tableau.dense().forEach(weights -> terms.add(h.times(sum(weights))));
    List<Program> programs = new ArrayList<>();
    Program program = new Program(states);
    for (int term = 1; term < segment.terms(); term++) {
      program.set(segment.coefficient(term, 0), terms.get(term - 1));
      // A loop over states cannot be split between kernels, so each higher term gets its own.
      if (term > 3 || term == segment.terms() - 1) {
        programs.add(program);
        program = new Program(states);
      }
    }
    return programs;
  }

  /** Returns all stages as one program, given the lags' values at each node of the step. */
  public Program wholeStep(DoubleFunction<Map<Expr, Expr>> delayed) {
    return wholeStages(true, delayed).stream().reduce(new Program(), Program::then);
  }

  private List<Program> wholeStages(boolean isSpecial, DoubleFunction<Map<Expr, Expr>> delayed) {
    List<Program> stages = new ArrayList<>();
    for (int stage = 1; stage < stageDerivatives.size(); stage++) {
      Map<Expr, Expr> values = delayed.apply(tableau.nodes().get(stage));
      stages.add(wholeStage(stage, rhs.program(isSpecial, values)));
    }
    return stages;
  }

  /** Returns a stage from the earlier derivatives to its own, around a right-hand side. */
  private Program wholeStage(int stage, Program rightHandSide) {
    Program filing =
        new Program(rows.state.size())
            .set(stageDerivatives.get(stage).swept(), rows.pointDerivative.swept());
    List<Variable> passing = new ArrayList<>(rows.point.rows());
    passing.add(rows.pointTime);
    if (stage < stageDerivatives.size() - 1) {
      passing.addAll(rows.pointDerivative.rows());
    }
    return point(stage, stageDerivatives.get(stage - 1))
        .then(noiseIncrement(stage))
        .then(clock(stage))
        .then(rightHandSide)
        .then(filing)
        .without(passing);
  }

  /** Returns what adds the step's noise to a stage's point. */
  private Program noiseIncrement(int stage) {
    Program program = new Program();
    for (Diffusion term : rhs.diffusions) {
      Expr factor = term.factor();
      // Itô's integral takes a state at the start, but may take the time at both ends.
      if (!term.additive()) {
        factor = rhs.noiseFactors.of(term);
      } else if (term.carrier().isPresent()) {
        int carrier = rows.index(term.carrier().getAsInt());
        factor = rows.derivative.row(carrier);
        factor = stage > 1 ? factor.plus(stageDerivatives.get(1).row(carrier)).times(0.5) : factor;
      }
      int index = rows.index(term.state());
      Expr increment = Objects.requireNonNull(noise).value(term.noise()).times(rows.step);
      Variable point = rows.point.row(index);
      Expr value = factor.fma(increment, program.stores().getOrDefault(point, point));
      program.set(point, value);
      if (stage == tableau.result()) {
        program.set(rows.next.row(index), value);
      }
    }
    return program;
  }

  private Program clock(int stage) {
    return new Program().set(rows.pointTime, rows.timeAt(tableau.nodes().get(stage)));
  }

  /**
   * Returns a stage's point. The shared right-hand side always writes the same block, so this also
   * saves the previous stage's derivative.
   */
  private Program combination(int stage) {
    return stage == 1
        ? point(stage, rows.derivative)
        : point(stage, rows.pointDerivative)
            .set(stageDerivatives.get(stage - 1).swept(), rows.pointDerivative.swept());
  }

  private Program point(int stage, Tile.Block latestDerivative) {
    List<Tile.Block> earlier = new ArrayList<>(stageDerivatives.subList(0, stage - 1));
    earlier.add(latestDerivative);
    Expr h = Tile.pinned(rows.step);
    Expr sum = sum(tableau.stages().get(stage), earlier);
    // Halving the step gives the same bits as halving the derivative, and need not wait for it.
    boolean halves = sum.equals(Algebra.product(Expr.number(0.5), latestDerivative.swept()));
    Expr value =
        halves
            ? h.times(0.5).fma(latestDerivative.swept(), rows.state.swept())
            : h.fma(sum, rows.state.swept());
    Program program = new Program(rows.state.size()).set(rows.point.swept(), value);
    return stage == tableau.result() ? program.set(rows.next.swept(), value) : program;
  }

  private Expr sum(List<Double> weights) {
    return sum(weights, stageDerivatives);
  }

  /** Returns the weighted sum of the first derivatives, for a loop over the states. */
  static Expr sum(List<Double> weights, List<Tile.Block> derivatives) {
    Expr sum = Constant.ZERO;
    for (int stage = 0; stage < weights.size(); stage++) {
      Expr weight = Expr.number(weights.get(stage));
      if (!Algebra.isZero(weight)) {
        Expr derivative = derivatives.get(stage).swept();
        sum =
            Algebra.isZero(sum) ? Algebra.product(weight, derivative) : weight.fma(derivative, sum);
      }
    }
    return sum;
  }
}
