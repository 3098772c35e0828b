package lagwise.models.internal.syntax;

import lagwise.diagnostics.text.UserText;

/** A token, with typographic characters in their ASCII form. Its line counts from 1. */
public record Token(Kind kind, String text, int start, int end, int line) {
  public enum Kind {
    NAME,
    NUMBER,
    STRING,
    /** An operator or punctuation, and the words {@code and}, {@code or} and {@code not}. */
    SYMBOL,
    /** A whole number written as a superscript. */
    EXPONENT,
    /** The end of a statement. */
    END
  }

  /** Returns whether this is that word or sign. */
  public boolean is(String spelling) {
    return (kind == Kind.NAME || kind == Kind.SYMBOL) && text.equals(spelling);
  }

  /** Returns the text as a message quotes it. */
  public String quoted() {
    return UserText.quote(text);
  }

  /** Returns 1 for an opening bracket, -1 for a closing one, and otherwise 0. */
  int nesting() {
    return is("(") || is("[") ? 1 : is(")") || is("]") ? -1 : 0;
  }

  Token as(Kind otherKind, String otherText) {
    return new Token(otherKind, otherText, start, end, line);
  }
}
