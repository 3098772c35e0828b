package lagwise.solver;

/** Whether to use SIMD instructions. The results are the same bits either way. */
public enum Vectors {
  /** Vectors where they are available and the job is long enough to repay their warm-up. */
  AUTO,
  /** Vectors wherever they are available. */
  ON,
  /** Scalar loops. */
  OFF
}
