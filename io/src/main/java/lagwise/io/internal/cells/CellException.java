package lagwise.io.internal.cells;

import lagwise.diagnostics.text.UserText;

/** What is wrong with a cell, before its place is known. */
public final class CellException extends Exception {
  private static final long serialVersionUID = 1;

  private final String reason;

  public CellException(String cell, String predicate) {
    super(null, null, false, false);
    reason = UserText.quote(cell) + " " + predicate;
  }

  public String reason() {
    return reason;
  }
}
