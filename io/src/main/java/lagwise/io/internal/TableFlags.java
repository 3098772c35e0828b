package lagwise.io.internal;

import java.nio.charset.Charset;
import java.util.Locale;
import lagwise.io.TableOptions;
import lagwise.io.TableOptions.DateOrder;
import lagwise.io.TableOptions.Decimal;
import org.jspecify.annotations.Nullable;

/** Table options as the command line spells them. */
public final class TableFlags {
  private TableFlags() {}

  /**
   * Reads the values of {@code --encoding}, {@code --delimiter}, {@code --decimal} and {@code
   * --dates}, each null if not given.
   *
   * @throws IllegalArgumentException with a message that names the flag and its choices
   */
  public static TableOptions parse(
      @Nullable String encoding,
      @Nullable String delimiter,
      @Nullable String decimal,
      @Nullable String dates) {
    TableOptions options = TableOptions.DETECT;
    if (encoding != null) {
      options = options.withEncoding(charset(encoding));
    }
    if (delimiter != null) {
      options = options.withDelimiter(character(delimiter));
    }
    if (decimal != null) {
      options =
          options.withDecimal(choice(Decimal.class, decimal, "--decimal takes point or comma"));
    }
    if (dates != null) {
      options = options.withDates(choice(DateOrder.class, dates, "--dates takes dmy or mdy"));
    }
    return options;
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name.strip());
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "--encoding takes a name such as UTF-8, UTF-16LE or windows-1250, not "
              + Names.quote(name),
          e);
    }
  }

  private static char character(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "tab", "\\t" -> '\t';
      case "space", "blank" -> ' ';
      case "comma" -> ',';
      case "semicolon" -> ';';
      default -> {
        if (name.length() != 1) {
          throw new IllegalArgumentException(
              "--delimiter takes one character, tab or space, not " + Names.quote(name));
        }
        yield name.charAt(0);
      }
    };
  }

  private static <E extends Enum<E>> E choice(Class<E> type, String name, String rule) {
    try {
      return Enum.valueOf(type, name.strip().toUpperCase(Locale.ROOT));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(rule + ", not " + Names.quote(name), e);
    }
  }
}
