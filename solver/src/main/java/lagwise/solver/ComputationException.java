package lagwise.solver;

import lagwise.diagnostics.HasMessage;
import lagwise.diagnostics.Message;

/** A well-formed request for which Lagwise found no reliable answer. The message says why. */
public class ComputationException extends RuntimeException implements HasMessage {
  private static final long serialVersionUID = 1;

  /** The text with its values and remedies. */
  private final Message message;

  /** Creates the exception with a message that is fit to show as it is. */
  public ComputationException(String message) {
    this(Message.text(String.valueOf(message)));
  }

  /** Creates the exception with a message that may advise settings. */
  public ComputationException(Message message) {
    super(message.toString());
    this.message = message;
  }

  @Override
  public Message message() {
    return message;
  }
}
