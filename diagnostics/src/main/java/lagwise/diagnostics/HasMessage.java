package lagwise.diagnostics;

/** An exception whose text is a {@link Message}, and so can be rendered in either syntax. */
public interface HasMessage {
  /** Returns the message of which {@code getMessage()} is the Java rendering. */
  Message message();
}
