package lagwise.models.spi;

import java.util.Collection;
import java.util.List;
import lagwise.models.ModelNames;

/** Forwards to {@link ModelNames}. */
public final class ColumnNames {
  private ColumnNames() {}

  public static String bare(String name) {
    return ModelNames.withoutSubscripts(name);
  }

  public static List<String> matching(String typed, Collection<String> known) {
    return ModelNames.matching(typed, known);
  }
}
