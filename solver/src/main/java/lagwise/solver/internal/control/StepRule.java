package lagwise.solver.internal.control;

import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.SolverSettings;

/** How long a step wants to be, and whether it stands: adaptive or fixed. */
public sealed interface StepRule permits AdaptiveSteps, FixedSteps {
  /**
   * A step as it would be if there were no stop to land on.
   *
   * @param program what else must run when it is planned
   * @param reach how far it may be stretched to land on a stop
   * @param iterates whether, if it is longer than a delay, it is to be iterated
   */
  record Proposal(Program program, Expr end, Expr reach, Expr iterates) {}

  /**
   * The verdict on a step.
   *
   * @param estimate runs first; then the step's polynomial is fitted, and then {@code program} runs
   * @param stuck whether there may be no step left to try
   */
  record Verdict(Program estimate, Program program, Expr stands, Expr stuck) {}

  Proposal propose();

  Verdict judge();

  void prepare(SolverSettings settings);

  /** Starts a lane whose state and slope are known. */
  void begin(int lane);

  /** Returns whether a lane has no step left to try. */
  boolean isStuck(int lane);

  /** Takes note that a lane has settled at a stop, and knows its next one. */
  default void afterStop(int lane) {}

  /** Returns whether a lane's last step met a value that is not a number. */
  boolean metNaN(int lane);
}
