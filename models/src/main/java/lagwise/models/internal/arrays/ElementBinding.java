package lagwise.models.internal.arrays;

import lagwise.models.internal.syntax.Statement.Binding;
import lagwise.models.internal.syntax.Token;

/** A statement such as {@code S[i]' = ...}, applied to one of the elements that it selects. */
public record ElementBinding(Binding binding, Selection selection, int position) {
  /** Returns the element's name, such as {@code S[1]}. */
  public String name() {
    return selection.shape().name(binding.name().text(), position);
  }

  /** Returns the name's token, with the element's name as its text. */
  public Token token() {
    Token array = binding.name();
    return new Token(array.kind(), name(), array.start(), array.end(), array.line());
  }

  ElementBinding at(int other) {
    return new ElementBinding(binding, selection, other);
  }
}
