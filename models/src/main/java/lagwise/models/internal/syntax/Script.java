package lagwise.models.internal.syntax;

import java.util.List;

/** A model's statements in order, and the first paragraph of the comment at its top. */
public record Script(Source source, String description, List<Statement> statements) {

  /** Returns the statements of one type. */
  public <S extends Statement> List<S> all(Class<S> type) {
    return statements.stream().filter(type::isInstance).map(type::cast).toList();
  }

  public List<Statement.Binding> bindings(Statement.Role role) {
    return all(Statement.Binding.class).stream().filter(binding -> binding.role() == role).toList();
  }

  public List<Statement.Mark> marks(Statement.Role role) {
    return all(Statement.Mark.class).stream().filter(mark -> mark.role() == role).toList();
  }
}
