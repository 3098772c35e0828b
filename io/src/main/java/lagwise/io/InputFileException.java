package lagwise.io;

import java.nio.file.Path;
import lagwise.diagnostics.HasMessage;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.text.UserText;
import lagwise.io.internal.text.FileErrors;

/** A file cannot be read as expected. The message names the file, the position and the cause. */
public final class InputFileException extends IllegalArgumentException implements HasMessage {
  private static final long serialVersionUID = 1;

  private final String file;
  private final long line;
  private final int column;
  private final Message reason;
  private final Message message;

  private InputFileException(String file, long line, int column, Message message, Message reason) {
    super(message.toString());
    this.message = message;
    this.file = file;
    this.line = line;
    this.column = column;
    this.reason = reason;
  }

  static FileErrors in(Path path) {
    String file = path.toString();
    return (line, column, name, reason) -> {
      Message message =
          Message.of(
              "{file}{}{}{}: {}",
              file,
              line > 0 ? Message.of(", line {line}", line) : "",
              column > 0 ? Message.of(", column {column}", column) : "",
              name.isEmpty() ? "" : " (" + UserText.printable(name) + ")",
              reason);
      return new InputFileException(file, line, column, message, reason);
    };
  }

  @Override
  public Message message() {
    return message;
  }

  /** Returns the file, as the user named it. */
  public String file() {
    return file;
  }

  /** Returns the line, counted from 1; 0 if the fault is not on one line. */
  public long line() {
    return line;
  }

  /** Returns the table's column, counted from 1; 0 if the fault is not in one cell. */
  public int column() {
    return column;
  }

  /** Returns the cause, without the file and the position. */
  public String reason() {
    return reason.toString();
  }
}
