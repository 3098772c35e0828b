package lagwise.files;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.text.UserText;
import lagwise.io.InputFileException;
import lagwise.io.TableOptions;
import lagwise.io.TableReader;
import lagwise.io.spi.NumberText;

/**
 * A table that is either two columns, or one whose name and numbers have commas in them, as with
 * {@code Rate, per day} above {@code 1,5}.
 *
 * @param header the whole line of the header
 * @param firstRow the whole line below it
 */
record AmbiguousCommas(String header, String firstRow) {
  private static final int SAMPLE_ROWS = 1000;

  /** Returns the ambiguity of a table that was opened with these options, if it has one. */
  static Optional<AmbiguousCommas> of(Path file, TableOptions options, TableReader table) {
    // A pipe cannot be read again.
    if (options.delimiter() != null || table.columns().size() != 2 || !Files.isRegularFile(file)) {
      return Optional.empty();
    }
    try (TableReader whole = TableReader.openMatrix(file, asOneColumn(options), List.of())) {
      String header = whole.columns().get(0);
      if (whole.columns().size() > 1 || header.indexOf(',') < 1 || !header.contains(" ")) {
        return Optional.empty();
      }
      String firstRow = null;
      for (int row = 0; row < SAMPLE_ROWS && whole.next(); row++) {
        if (!NumberText.isNumber(whole.text(0))) {
          return Optional.empty();
        }
        firstRow = firstRow == null ? whole.text(0) : firstRow;
      }
      return Optional.ofNullable(firstRow).map(first -> new AmbiguousCommas(header, first));
    } catch (InputFileException notOneColumn) {
      return Optional.empty();
    }
  }

  static TableOptions asOneColumn(TableOptions options) {
    return options.withDelimiter(';');
  }

  /** Returns whether a space follows the header's comma, which suggests that it is one name. */
  boolean isPhrase() {
    return header.contains(", ");
  }

  Diagnostic warning(String file) {
    return Code.AMBIGUOUS_COMMA.of("{file} was read as two columns, but {}", file, describe());
  }

  /** Says what is ambiguous, and how to settle it. */
  Message describe() {
    String template =
        "{} under {} could be one number or two; give {}, with a semicolon for one or a comma for two";
    return Message.of(
        template, UserText.quote(firstRow), UserText.quote(header), Setting.DELIMITER);
  }
}
