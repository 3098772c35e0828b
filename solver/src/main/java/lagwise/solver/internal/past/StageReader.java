package lagwise.solver.internal.past;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.program.Program;

/** Reads the lags of the derivatives for the stages of a step. */
public sealed interface StageReader permits WholeStepReader, StageByStageReader {
  List<Lag> lags();

  /** Returns whether {@link #readStep} reads for all stages, so that they run without a pause. */
  boolean readsAhead();

  /** Reads what can be read before the stages run. */
  default void readStep(int lanes) {}

  /** Reads what a stage's point needs, given whether its time differs from the last stage's. */
  default void readStage(int lanes, boolean timeMoved) {}

  /** Moves a lane's point to its present state, between two steps, and reads there. */
  void readAtPresent(int lane);

  /**
   * Returns the expression for each lag's polynomial at a node of the step. Unless this reads
   * ahead, that holds only until the next stage is read.
   */
  Map<Expr, Expr> valuesAt(double node);

  /** Returns the plan of a step with what this needs of it, and perhaps a second flag. */
  default Program plan(Program plan, Expr iterates) {
    return plan;
  }

  /** Begins a step, given the lanes that raised that flag. */
  default void beginStep(int flagged) {}

  /** Returns at least the lanes in which a lag has read this many segments in this attempt. */
  default int mayHaveRead(int segments) {
    return -1;
  }

  /** Returns what must run once it is known which lanes move on. */
  default Program afterStep(Expr accepted) {
    return new Program();
  }

  /** Returns the error of extrapolating the newest segment, if this reader does that. */
  default Optional<Continuation> continuation() {
    return Optional.empty();
  }

  /**
   * A step that is longer than a delay, and has extrapolated the newest segment.
   *
   * @param happened whether the lane extrapolated, and did not iterate
   * @param mismatch the squared distance, in tolerances, from the step's own dense output
   */
  record Continuation(Expr happened, Expr mismatch) {}
}
