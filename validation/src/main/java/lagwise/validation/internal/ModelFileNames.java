package lagwise.validation.internal;

import java.util.Locale;

/** Tells a model file's language from its name. */
public final class ModelFileNames {
  private ModelFileNames() {}

  public static boolean isXppaut(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    return lower.endsWith(".ode") || lower.endsWith(".xpp");
  }
}
