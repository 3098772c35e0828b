package lagwise.models.internal.syntax;

import java.util.ArrayList;
import java.util.List;

/**
 * A model's statements, in the order of its text.
 *
 * @param description the first paragraph of the comment at the top
 */
public record Script(Source source, String description, List<Statement> statements) {
  public static Script parse(Source source) {
    return new StatementParser(source).script();
  }

  /** Returns the statements of one type. */
  public <S extends Statement> List<S> all(Class<S> type) {
    List<S> found = new ArrayList<>();
    for (Statement statement : statements) {
      if (type.isInstance(statement)) {
        found.add(type.cast(statement));
      }
    }
    return found;
  }

  public List<Statement.Binding> bindings(Statement.Role role) {
    List<Statement.Binding> found = all(Statement.Binding.class);
    found.removeIf(binding -> binding.role() != role);
    return found;
  }

  public List<Statement.Mark> marks(Statement.Role role) {
    List<Statement.Mark> found = all(Statement.Mark.class);
    found.removeIf(mark -> mark.role() != role);
    return found;
  }
}
