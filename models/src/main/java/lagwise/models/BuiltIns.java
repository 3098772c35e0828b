package lagwise.models;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import lagwise.diagnostics.text.Suggestions;
import lagwise.solver.BadInputException;

/** The texts of the built-in models. */
final class BuiltIns {
  static final List<String> NAMES =
      List.of("seiqrd", "sir-delay", "seiqr", "seiarm", "mackey-glass", "hutchinson");

  private BuiltIns() {}

  static String text(String name) {
    if (!NAMES.contains(name)) {
      String hint = Suggestions.hint(name, NAMES);
      String advice = hint.isEmpty() ? "; there are " + String.join(", ", NAMES) : hint;
      throw new BadInputException("there is no built-in model '" + name + "'" + advice);
    }
    try (InputStream in = BuiltIns.class.getResourceAsStream(name + ".dde")) {
      return new String(Objects.requireNonNull(in).readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
