package lagwise.io;

import java.nio.charset.Charset;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Settles what a table file leaves ambiguous. Whatever is null is worked out from the file.
 *
 * @param encoding the text encoding; a byte-order mark overrides it
 * @param delimiter what parts the cells; a space stands for any run of blanks
 * @param decimal the decimal mark
 * @param dates the order of day and month in dates such as 3/4/2020
 */
public record TableOptions(
    @Nullable Charset encoding,
    @Nullable Character delimiter,
    @Nullable Decimal decimal,
    @Nullable DateOrder dates) {
  /** Works everything out from the file. */
  public static final TableOptions DETECT = new TableOptions(null, null, null, null);

  /** A decimal mark. The other one may then group thousands. */
  public enum Decimal {
    POINT,
    COMMA
  }

  /** Day first, or month first. */
  public enum DateOrder {
    DMY,
    MDY
  }

  /** Refuses a delimiter that could be part of a number or of the quoting. */
  public TableOptions {
    if (delimiter != null
        && (Character.isLetterOrDigit(delimiter) || "\"\r\n.+-#".indexOf(delimiter) >= 0)) {
      throw new IllegalArgumentException(
          "--delimiter cannot be " + Names.quote(delimiter.toString()));
    }
  }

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
    return new TableOptions(
        encoding == null ? null : charset(encoding),
        delimiter == null ? null : Character.valueOf(character(delimiter)),
        decimal == null ? null : choice(Decimal.class, decimal, "--decimal takes point or comma"),
        dates == null ? null : choice(DateOrder.class, dates, "--dates takes dmy or mdy"));
  }

  /** These options with the given encoding. */
  public TableOptions withEncoding(Charset value) {
    return new TableOptions(value, delimiter, decimal, dates);
  }

  /** These options with the given delimiter. */
  public TableOptions withDelimiter(char value) {
    return new TableOptions(encoding, value, decimal, dates);
  }

  /** These options with the given decimal mark. */
  public TableOptions withDecimal(Decimal value) {
    return new TableOptions(encoding, delimiter, value, dates);
  }

  /** These options with the given order of day and month. */
  public TableOptions withDates(DateOrder value) {
    return new TableOptions(encoding, delimiter, decimal, value);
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
