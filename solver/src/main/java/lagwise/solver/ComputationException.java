package lagwise.solver;

/** A well-formed request that has no answer Lagwise can stand behind. The message says why. */
public class ComputationException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Creates the exception with a message that is fit to show as it is. */
  public ComputationException(String message) {
    super(message);
  }
}
