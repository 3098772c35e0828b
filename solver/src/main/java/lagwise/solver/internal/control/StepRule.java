package lagwise.solver.internal.control;

import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.SolverSettings;

/** The rule that proposes a step size, and accepts or rejects the step: adaptive or fixed. */
public sealed interface StepRule permits AdaptiveSteps, FixedSteps {
  /**
   * A step as it would be if there were no stop to land on.
   *
   * @param program what else must run when it is planned
   * @param furthestEnd how far it may be stretched to land on a stop
   * @param iterates whether, if it is longer than a delay, it is to be iterated
   */
  record Proposal(Program program, Expr end, Expr furthestEnd, Expr iterates) {}

  /**
   * The decision on an attempted step.
   *
   * @param estimate runs first; then the dense output is fitted, and then {@code program} runs
   * @param stepUnderflow whether the step size may have underflowed
   */
  record Acceptance(Program estimate, Program program, Expr accepted, Expr stepUnderflow) {}

  Proposal propose();

  Acceptance accept();

  void prepare(SolverSettings settings);

  /** Starts a lane whose state and derivative are known. */
  void begin(int lane);

  /** Returns whether a lane's step size has underflowed, or its fixed step has failed. */
  boolean hasStepUnderflow(int lane);

  /** Called once a lane has been handled at a stop, and knows its next one. */
  default void afterStop(int lane) {}

  /** Returns whether a lane's last step met a value that is not a number. */
  boolean metNaN(int lane);
}
