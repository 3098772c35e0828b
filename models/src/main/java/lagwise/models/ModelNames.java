package lagwise.models;

import java.util.Collection;
import java.util.List;
import lagwise.models.internal.syntax.Characters;

/** Matches the names that people type to those of a model, whose arrays have subscripts. */
public final class ModelNames {
  private ModelNames() {}

  /**
   * Returns a name as a model spells it. Names that look alike have one spelling, such as the micro
   * sign and the Greek mu, or {@code C[1, 2]} and {@code C[1,2]}.
   */
  public static String canonical(String name) {
    return Characters.canonicalName(name);
  }

  /** Returns {@code C} for {@code C[1,2]}, and any name without subscripts as it is. */
  public static String withoutSubscripts(String name) {
    return name.indexOf('[') < 0 ? name : name.substring(0, name.indexOf('['));
  }

  /**
   * Returns the known name that was typed, or else all that are its elements, as {@code S[1]} is of
   * {@code S}. The list is empty if there are none.
   */
  public static List<String> matching(String typed, Collection<String> known) {
    if (known.contains(typed)) {
      return List.of(typed);
    }
    String name = canonical(typed.strip());
    return known.contains(name)
        ? List.of(name)
        : known.stream().filter(column -> column.startsWith(name + "[")).toList();
  }
}
