package lagwise.diagnostics;

import static java.util.stream.Collectors.joining;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.diagnostics.text.UserText;

/**
 * A setting that a message advises.
 *
 * @param arguments texts, numbers or enum constants; none if the message advises no certain value
 */
public record Remedy(Setting setting, List<Object> arguments) implements Serializable {
  /** Copies the arguments. */
  public Remedy {
    arguments = List.copyOf(arguments);
  }

  /** Returns a text such as {@code SolverSettings.withRtol(1e-9)} or {@code --rtol 1e-9}. */
  public String render(Syntax syntax) {
    String name = setting.render(syntax);
    if (arguments.isEmpty()) {
      return name;
    }
    return syntax == Syntax.JAVA
        ? arguments.stream().map(Remedy::inJava).collect(joining(", ", name + "(", ")"))
        : name
            + " "
            + UserText.shellWord(arguments.stream().map(Remedy::inFlag).collect(joining("=")));
  }

  private static String inJava(Object argument) {
    if (argument instanceof Enum<?> constant) {
      return constant.getDeclaringClass().getSimpleName() + "." + constant.name();
    }
    if (argument instanceof String text) {
      return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }
    return argument instanceof Character ? "'" + argument + "'" : inFlag(argument);
  }

  private static String inFlag(Object argument) {
    if (argument instanceof Enum<?> constant) {
      return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
    return argument instanceof Double real ? MessageFormats.number(real) : argument.toString();
  }
}
