package lagwise.io;

import lagwise.io.internal.Names;

/** What is wrong with a cell, before its place is known. */
final class CellException extends Exception {
  private static final long serialVersionUID = 1;

  private final String reason;

  CellException(String cell, String predicate) {
    super(null, null, false, false);
    reason = Names.quote(cell) + " " + predicate;
  }

  String reason() {
    return reason;
  }
}
