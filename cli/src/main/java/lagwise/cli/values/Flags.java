package lagwise.cli.values;

import static lagwise.solver.BadInputException.require;

import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.Function;
import lagwise.diagnostics.Message;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;

/** Reads the values of flags, so that every error names its flag. */
public final class Flags {
  /** Matches the commas that separate a list of names, but not the one in {@code C[1,2]}. */
  public static final String BETWEEN_NAMES = ",(?![^\\[\\]]*+\\])";

  /** The two sides of {@code NAME=VALUE}. */
  public record Assignment(String name, String value) {}

  private Flags() {}

  public static <T> T read(String flag, String text, Function<String, T> reader) {
    try {
      return reader.apply(text);
    } catch (BadInputException e) {
      throw new BadInputException(Message.of("{flag} {value}: {}", flag, text, Message.from(e)));
    }
  }

  /** Changes a request by a flag's value, if the flag was given. */
  public static <T> T apply(
      T request, String flag, @Nullable String text, BiFunction<T, String, T> change) {
    return text == null ? request : read(flag, text, given -> change.apply(request, given));
  }

  public static double number(String flag, String text) {
    return read(flag, text, Model::constant);
  }

  /** Reads a whole number, which may be spelled {@code 1e6} or {@code 2^14}. */
  public static long whole(String text) {
    double value = Model.constant(text);
    require(value == Math.rint(value), "expected a whole number");
    return (long) value;
  }

  /** Reads a whole number, and clamps it to the range of an {@code int}. */
  public static int wholeInt(String text) {
    return (int) (double) whole(text);
  }

  /** Returns the constant of this name, in any case. */
  public static <E extends Enum<E>> E choice(E[] choices, String name, String advice) {
    return Arrays.stream(choices)
        .filter(choice -> choice.name().equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(() -> new BadInputException(advice));
  }

  public static Assignment assignment(String text, String form) {
    int sign = text.indexOf('=');
    require(
        sign >= 0 && !text.substring(0, sign).isBlank() && !text.substring(sign + 1).isBlank(),
        "expected " + form);
    return new Assignment(text.substring(0, sign).strip(), text.substring(sign + 1).strip());
  }
}
