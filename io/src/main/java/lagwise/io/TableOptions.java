package lagwise.io;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.function.Consumer;
import lagwise.diagnostics.text.UserText;
import lagwise.io.internal.text.TextSource;
import org.jspecify.annotations.Nullable;

/**
 * Options for reading a table. Start from {@link #DETECT}: whatever is not set is worked out from
 * the file. Immutable.
 */
public final class TableOptions {
  /** Works everything out from the file. */
  public static final TableOptions DETECT = new TableOptions(null, null, null, null, file -> {});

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

  private final @Nullable Charset encoding;
  private final @Nullable Character delimiter;
  private final @Nullable Decimal decimal;
  private final @Nullable DateOrder dates;
  private final Consumer<Path> openListener;

  private TableOptions(
      @Nullable Charset encoding,
      @Nullable Character delimiter,
      @Nullable Decimal decimal,
      @Nullable DateOrder dates,
      Consumer<Path> openListener) {
    this.encoding = encoding;
    this.delimiter = delimiter;
    this.decimal = decimal;
    this.dates = dates;
    this.openListener = openListener;
  }

  /** Returns these options with the given encoding. A byte-order mark overrides it. */
  public TableOptions withEncoding(Charset value) {
    return new TableOptions(value, delimiter, decimal, dates, openListener);
  }

  /**
   * Returns these options with the given delimiter. A space stands for any run of blanks.
   *
   * @throws IllegalArgumentException if it could be part of a number or of the quoting
   */
  public TableOptions withDelimiter(char value) {
    if (Character.isLetterOrDigit(value) || "\"\r\n.+-#".indexOf(value) >= 0) {
      throw new IllegalArgumentException(
          "the delimiter cannot be " + UserText.quote(String.valueOf(value)));
    }
    return new TableOptions(encoding, value, decimal, dates, openListener);
  }

  /** Returns these options with the given decimal mark. */
  public TableOptions withDecimal(Decimal value) {
    return new TableOptions(encoding, delimiter, value, dates, openListener);
  }

  /** Returns these options with the given order of day and month in dates such as 3/4/2020. */
  public TableOptions withDates(DateOrder value) {
    return new TableOptions(encoding, delimiter, decimal, value, openListener);
  }

  /**
   * Returns these options with a listener that is told of each file before it is opened with them,
   * and may refuse it by throwing. See {@link OutputPlan#checkInput}.
   */
  public TableOptions withOpenListener(Consumer<Path> listener) {
    return new TableOptions(encoding, delimiter, decimal, dates, listener);
  }

  /** Returns the listener, which by default does nothing. */
  public Consumer<Path> openListener() {
    return openListener;
  }

  /** Tells the listener of a file, and opens it in the given or the detected encoding. */
  TextSource open(Path file, long maxBytes) {
    openListener.accept(file);
    return TextSource.open(file, encoding, maxBytes, InputFileException.in(file));
  }

  /** Returns the delimiter that was given, or null if it is to be worked out. */
  public @Nullable Character delimiter() {
    return delimiter;
  }

  /** Returns the decimal mark that was given, or null if it is to be worked out. */
  public @Nullable Decimal decimal() {
    return decimal;
  }

  @Nullable DateOrder dates() {
    return dates;
  }
}
