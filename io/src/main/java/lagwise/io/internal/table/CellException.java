package lagwise.io.internal.table;

import lagwise.diagnostics.Message;
import lagwise.diagnostics.text.UserText;

/** What is wrong with a cell, before its line and column are known. */
public final class CellException extends Exception {
  private static final long serialVersionUID = 1;

  private final Message reason;

  /** Takes the rest of a sentence whose subject is the cell, as for {@link Message#of}. */
  CellException(String cell, String template, Object... arguments) {
    super(null, null, false, false);
    reason = Message.of("{} {}", UserText.quote(cell), Message.of(template, arguments));
  }

  public Message reason() {
    return reason;
  }
}
