package lagwise.io.internal.text;

import lagwise.diagnostics.Message;
import lagwise.io.InputFileException;

/** Makes exceptions that name a position in one file. A line or column of 0 is omitted. */
@FunctionalInterface
public interface FileErrors {
  InputFileException at(long line, int column, String columnName, Message reason);

  /** Takes the reason as {@link Message#of} does. */
  default InputFileException at(long line, String template, Object... arguments) {
    return at(line, 0, "", Message.of(template, arguments));
  }
}
