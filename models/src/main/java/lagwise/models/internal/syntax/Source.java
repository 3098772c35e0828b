package lagwise.models.internal.syntax;

import java.util.Optional;
import java.util.stream.Stream;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.solver.BadInputException;

/**
 * A text, and its name in messages. Every message with a line and column is made here.
 *
 * @param origin what the text was translated from, which messages then point into
 */
public record Source(String name, String text, Optional<SourceMap> origin) {
  private static final int CONTEXT = 70;

  public Source(String name, String text) {
    this(name, text, Optional.empty());
  }

  public void checkLength() {
    if (text.length() > Limits.CHARACTERS) {
      throw error("the text is longer than the limit of 1,000,000 characters");
    }
  }

  /** Returns an error about the text as a whole. */
  public BadInputException error(String message) {
    return new BadInputException(Message.of("{file}: {}", name, message));
  }

  public BadInputException error(Token at, String message) {
    return error(at, "{}", message);
  }

  /** Returns an error whose text {@link Message#of} makes. Tokens are shown in quotes. */
  public BadInputException error(Token at, String template, Object... arguments) {
    Object[] shown =
        Stream.of(arguments).map(one -> one instanceof Token t ? t.quoted() : one).toArray();
    return new BadInputException(report(at, Message.of(template, shown)));
  }

  public void failIf(boolean wrong, Token at, String template, Object... arguments) {
    if (wrong) {
      throw error(at, template, arguments);
    }
  }

  /** Returns the warning that stands for all those beyond a limit. */
  public Diagnostic moreWarnings() {
    return Code.MORE_WARNINGS.of("{file}: further warnings are not shown", name);
  }

  /** Adds the file, line and column to a message, and quotes the line with a caret. */
  public Message report(Token at, Message message) {
    if (origin.isPresent()) {
      return origin.get().report(at, message);
    }
    int lineStart = at.start();
    while (lineStart > 0 && !Characters.endsLine(text.charAt(lineStart - 1))) {
      lineStart--;
    }
    int lineEnd = at.start();
    while (lineEnd < text.length() && !Characters.endsLine(text.charAt(lineEnd))) {
      lineEnd++;
    }
    int from = Math.max(lineStart, at.start() - CONTEXT);
    int until = Math.min(lineEnd, at.start() + CONTEXT);
    String before = (from > lineStart ? "..." : "") + shown(from, at.start());
    String quote = before + shown(at.start(), until) + (until < lineEnd ? "..." : "");
    int carets = Math.max(1, width(shown(at.start(), Math.min(at.end(), until))));
    int column = width(shown(lineStart, at.start())) + 1;
    String pointer = " ".repeat(width(before)) + "^".repeat(carets);
    String template = "{file}:{line}:{column}: {}\n    {}\n    {}";
    return Message.of(template, name, at.line(), column, message, quote, pointer);
  }

  /** Returns a range of the text without invisible and control characters. */
  private String shown(int from, int until) {
    StringBuilder shown = new StringBuilder();
    for (int i = from; i < until; i++) {
      char next = text.charAt(i);
      if (!Characters.isInvisible(next)) {
        shown.append(Character.isISOControl(next) ? ' ' : next);
      }
    }
    return shown.toString();
  }

  private static int width(String shown) {
    return (int)
        shown.codePoints().filter(c -> Character.getType(c) != Character.NON_SPACING_MARK).count();
  }
}
