package lagwise.solver;

import lagwise.diagnostics.HasMessage;
import lagwise.diagnostics.Message;

/** Something the user gave cannot be used. The message names the cause and the place. */
public class BadInputException extends IllegalArgumentException implements HasMessage {
  private static final long serialVersionUID = 1;

  /** The text with its values and remedies. */
  private final Message message;

  /** Creates the exception with a message that is fit to show as it is. */
  public BadInputException(String message) {
    this(Message.text(String.valueOf(message)));
  }

  /** Creates the exception with a message that may advise settings. */
  public BadInputException(Message message) {
    super(message.toString());
    this.message = message;
  }

  @Override
  public Message message() {
    return message;
  }

  /** Throws this exception with the complaint, unless a rule holds. */
  public static void require(boolean holds, String complaint) {
    if (!holds) {
      throw new BadInputException(complaint);
    }
  }

  /** Throws it with a complaint that {@link Message#of} makes, unless a rule holds. */
  public static void require(boolean holds, String template, Object... arguments) {
    if (!holds) {
      throw new BadInputException(Message.of(template, arguments));
    }
  }
}
