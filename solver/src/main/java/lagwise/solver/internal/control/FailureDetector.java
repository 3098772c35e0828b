package lagwise.solver.internal.control;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.rhs.RhsEvaluator;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import lagwise.solver.spi.system.DelaySystem;

/** Detects members that fail or prove stiff, and finds the status that names the cause. */
public final class FailureDetector {
  private static final int CHECK_EVERY = 1 << 14;

  /** A member that may switch is tested for stiffness at this many attempts, and each doubling. */
  private static final int FIRST_EARLY_CHECK = 256;

  /** It switches only if the stability limit would cost it more steps than this. */
  private static final double MIN_STEPS_TO_SWITCH = 10_000;

  /** When the step size underflows, the solution has diverged if it has grown by this factor. */
  private static final double DIVERGENCE_FACTOR = 1e4;

  /** Unlike a dosed state, it must also change by this fraction within the time's resolution. */
  private static final double MIN_GROWTH_PER_RESOLUTION = 1e-5;

  private static final double OVERFLOWING = 1e30;

  /** A nonnegative state may be this many absolute tolerances below zero. */
  private static final double NEGATIVE_TOLERANCES = 10;

  private static final int POWER_ITERATIONS = 12;

  private final Tile tile;
  private final Rows rows;
  private final RhsEvaluator rhs;
  private final StepRule rule;
  private final Variable maxDelay;
  private final boolean hasDelays;
  private final double stabilityLimit;
  private final int[] nonnegative;
  private final Variable checkpoint;
  private final Variable floorFactor;
  private final double[] startSize;
  private final double[] direction;
  private final double[] unperturbed;
  private double maxSteps;
  private boolean checksEarly;

  public FailureDetector(
      Rows rows, StepRule rule, History past, RhsEvaluator rhs, double stabilityLimit) {
    this.rhs = rhs;
    this.rule = rule;
    this.stabilityLimit = stabilityLimit;
    maxDelay = past.maxDelay;
    hasDelays = !past.lags().isEmpty();
    tile = rows.tile;
    this.rows = rows;
    List<DelaySystem.State> states = rows.equations.system.states();
    nonnegative =
        IntStream.range(0, states.size()).filter(i -> states.get(i).nonnegative()).toArray();
    checkpoint = tile.row();
    floorFactor = tile.row();
    startSize = new double[tile.lanes];
    direction = new double[rows.state.size()];
    unperturbed = new double[direction.length];
  }

  /** Returns whether a lane must be examined after the attempted step. */
  public Expr needsCheck() {
    Expr due = rows.steps.attemptedSteps.plus(1).atLeast(checkpoint);
    return nonnegative.length == 0 ? due : due.or(goesNegative());
  }

  /** Returns whether the step takes a nonnegative state below zero. */
  public Expr goesNegative() {
    return Arrays.stream(nonnegative)
        .map(rows::index)
        .mapToObj(index -> rows.next.row(index).below(rows.atol.row(index).times(floorFactor)))
        .reduce(Expr::or)
        .orElse(Constant.ZERO);
  }

  public void prepare(SolverSettings settings) {
    maxSteps = (double) settings.maxSteps();
    checksEarly =
        settings.switchesWhenStiff()
            && rule instanceof AdaptiveSteps
            && stabilityLimit < Double.POSITIVE_INFINITY;
  }

  public void begin(int lane) {
    setCheckpoint(lane);
    tile.set(floorFactor, lane, -NEGATIVE_TOLERANCES);
    double size = maxNorm(rows.state, lane);
    startSize[lane] = size > 0 ? size : 1;
  }

  /** Returns a nonnegative state that has just gone below zero, if it is the first; else -1. */
  public int newlyNegative(int lane) {
    for (int state : nonnegative) {
      double floor = tile.get(rows.atol, rows.index(state), lane) * tile.get(floorFactor, lane);
      if (tile.get(rows.state, rows.index(state), lane) < floor) {
        tile.set(floorFactor, lane, Double.NEGATIVE_INFINITY);
        return state;
      }
    }
    return -1;
  }

  /** Returns whether a lane that is due to be examined should switch to the stiff method. */
  public boolean provesStiff(int lane) {
    double left = tile.get(rows.until, lane) - tile.get(rows.time, lane);
    return checksEarly
        && tile.get(rows.steps.attemptedSteps, lane) >= tile.get(checkpoint, lane)
        && left > MIN_STEPS_TO_SWITCH * tile.get(rows.step, lane)
        && isStiff(lane);
  }

  /** Ends a lane that cannot go on, or that would take too long. */
  public void examine(int lane) {
    double tried = tile.get(rows.steps.attemptedSteps, lane);
    if (rule.hasStepUnderflow(lane)) {
      rows.statuses.end(lane, underflowStatus(lane, rule.metNaN(lane)));
    } else if (tried >= tile.get(checkpoint, lane)) {
      setCheckpoint(lane);
      if (rule instanceof AdaptiveSteps && needsTooManySteps(lane, tried) && isStiff(lane)) {
        rows.statuses.end(lane, Status.STIFF);
      } else if (tried >= maxSteps) {
        rows.statuses.end(lane, Status.TOO_MANY_STEPS);
      }
    }
  }

  private void setCheckpoint(int lane) {
    double tried = tile.get(rows.steps.attemptedSteps, lane);
    double wait = checksEarly ? Math.max(FIRST_EARLY_CHECK, tried) : CHECK_EVERY;
    tile.set(checkpoint, lane, Math.min(tried + Math.min(wait, CHECK_EVERY), maxSteps));
  }

  private Status underflowStatus(int lane, boolean notANumber) {
    double size = maxNorm(rows.state, lane);
    if (!notANumber) {
      double growth = maxNorm(rows.derivative, lane) * rows.resolution(tile.get(rows.time, lane));
      boolean diverges =
          size > DIVERGENCE_FACTOR * startSize[lane] && growth > MIN_GROWTH_PER_RESOLUTION * size;
      return diverges ? Status.DIVERGED : Status.STEP_TOO_SMALL;
    }
    boolean overflows =
        size > OVERFLOWING * startSize[lane] || maxNorm(rows.next, lane) > OVERFLOWING * size;
    return overflows && size > DIVERGENCE_FACTOR * startSize[lane]
        ? Status.DIVERGED
        : Status.INVALID;
  }

  /** Returns whether the span needs a tenth of the step limit, in steps far below the delays. */
  private boolean needsTooManySteps(int lane, double tried) {
    double time = tile.get(rows.time, lane);
    double h = tile.get(rows.step, lane);
    double projected = tried + (tile.get(rows.until, lane) - time) / h;
    return tried >= maxSteps
        || (tried >= CHECK_EVERY
            && projected > maxSteps / 10
            && (!hasDelays || !(100 * h > tile.get(maxDelay, lane))));
  }

  /**
   * Returns whether the step size is limited by stability. The Jacobian's spectral radius comes
   * from power iteration with finite differences (Hairer and Wanner, Solving Ordinary Differential
   * Equations II, section IV.2).
   */
  private boolean isStiff(int lane) {
    rhs.atPresent(lane);
    for (int index = 0; index < direction.length; index++) {
      unperturbed[index] = tile.get(rows.pointDerivative, index, lane);
      direction[index] = 1 / (1.3 + index);
    }
    double logGrowth = 0;
    for (int iteration = -2; iteration < POWER_ITERATIONS; iteration++) {
      double growth = multiplyByJacobian(lane);
      logGrowth += iteration < 0 ? 0 : StrictMath.log(growth);
    }
    double rate = StrictMath.exp(logGrowth / POWER_ITERATIONS);
    return tile.get(rows.step, lane) * rate > stabilityLimit;
  }

  private double multiplyByJacobian(int lane) {
    double perturbation = 1e-8 * Math.max(maxNorm(rows.state, lane), 1e-8 * startSize[lane]);
    for (int index = 0; index < direction.length; index++) {
      double moved = tile.get(rows.state, index, lane) + perturbation * direction[index];
      tile.set(rows.point, index, lane, moved);
    }
    rhs.atPerturbedPoint(lane);
    double growth = 0;
    for (int index = 0; index < direction.length; index++) {
      direction[index] =
          (tile.get(rows.pointDerivative, index, lane) - unperturbed[index]) / perturbation;
      growth = Math.max(growth, Math.abs(direction[index]));
    }
    for (int index = 0; index < direction.length; index++) {
      direction[index] /= growth;
    }
    return growth;
  }

  private double maxNorm(Tile.Block block, int lane) {
    double largest = 0;
    for (int index = 0; index < block.size(); index++) {
      double size = Math.abs(tile.get(block, index, lane));
      largest = size > largest ? size : largest;
    }
    return largest;
  }
}
