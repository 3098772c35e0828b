package lagwise.analysis.stability;

/** Whether small perturbations of an equilibrium or a periodic orbit die out. */
public enum Verdict {
  /** Every root has a negative real part, but for the zeros of conserved totals. */
  STABLE("yes"),
  /** A root has a positive real part. */
  UNSTABLE("no"),
  /** The leading root is on the imaginary axis to rounding error, so the roots cannot decide. */
  MARGINAL("marginal");

  private final String label;

  Verdict(String label) {
    this.label = label;
  }

  /** Returns the word for a column called {@code stable}. */
  public String label() {
    return label;
  }
}
