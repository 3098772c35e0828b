package lagwise.models.spi;

import java.util.Collection;
import java.util.List;
import lagwise.models.internal.syntax.Characters;

/** Finds the columns that a typed name stands for. */
public final class ColumnNames {
  private ColumnNames() {}

  /** Returns a name without its subscripts. */
  public static String bare(String name) {
    return name.indexOf('[') < 0 ? name : name.substring(0, name.indexOf('['));
  }

  /** Returns the column of this name, or else all that are its elements, as {@code S[1]} is. */
  public static List<String> matching(String typed, Collection<String> known) {
    if (known.contains(typed)) {
      return List.of(typed);
    }
    String name = Characters.canonicalName(typed.strip());
    return known.contains(name)
        ? List.of(name)
        : known.stream().filter(column -> column.startsWith(name + "[")).toList();
  }
}
