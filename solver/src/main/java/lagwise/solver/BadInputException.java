package lagwise.solver;

/** Something the user gave cannot be used. The message names the cause and the place. */
public class BadInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  /** Creates the exception with a message that is fit to show as it is. */
  public BadInputException(String message) {
    super(message);
  }
}
