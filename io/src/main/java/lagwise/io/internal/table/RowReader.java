package lagwise.io.internal.table;

import static lagwise.io.TableReader.MAX_COLUMNS;

import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import lagwise.io.internal.text.FileErrors;
import lagwise.io.internal.text.TextLines;
import lagwise.io.internal.text.TextSource;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** One pass over a file's records. Commons CSV takes apart those that have quotes. */
public final class RowReader {

  /** As a delimiter: any run of spaces and tabs. */
  static final char BLANKS = ' ';

  /** As a delimiter: none, for a single column. */
  static final char NONE = '\0';

  private static final List<String> SPREADSHEET_ERRORS =
      List.of("#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!");

  private final TextLines lines;
  private final FileErrors errors;
  private final char delimiter;
  private final SwappableReader input = new SwappableReader();
  private @Nullable Iterator<CSVRecord> parser;

  RowReader(TextSource source, char delimiter) {
    lines = source.lines();
    errors = source.errors();
    this.delimiter = delimiter;
  }

  public @Nullable Row next() {
    String text = lines.next();
    if (text == null) {
      return null;
    }
    long line = lines.number();
    String visible = text.stripLeading();
    if (visible.startsWith("#") && SPREADSHEET_ERRORS.stream().noneMatch(visible::startsWith)) {
      return new Row(line, text, split(visible.substring(1).replace("\"", ""), delimiter), true);
    }
    List<String> cells = text.indexOf('"') < 0 ? split(text, delimiter) : parseQuoted(text, line);
    if (cells.size() > MAX_COLUMNS) {
      throw errors.at(line, "the row has more than the limit of {} columns", MAX_COLUMNS);
    }
    return new Row(line, text, cells, false);
  }

  /** Splits text without quotes, giving up just past the limit on columns. */
  static List<String> split(String text, char delimiter) {
    String row = delimiter == BLANKS ? text.replace('\t', BLANKS) : text;
    List<String> cells = new ArrayList<>();
    for (int start = 0, end;
        start <= row.length() && cells.size() <= MAX_COLUMNS;
        start = end + 1) {
      end = row.indexOf(delimiter, start);
      end = end < 0 ? row.length() : end;
      if (end > start || delimiter != BLANKS) {
        cells.add(trim(row.substring(start, end)));
      }
    }
    return cells;
  }

  private static String trim(String cell) {
    int start = 0;
    int end = cell.length();
    while (start < end && isPadding(cell.charAt(start))) {
      start++;
    }
    while (end > start && isPadding(cell.charAt(end - 1))) {
      end--;
    }
    return cell.substring(start, end);
  }

  private static boolean isPadding(char c) {
    return c <= ' '
        || (c >= 0xA0 && (Character.isSpaceChar(c) || Character.getType(c) == Character.FORMAT));
  }

  private List<String> parseQuoted(String firstLine, long line) {
    input.record = new StringReader(wholeRecord(firstLine, line));
    try {
      if (parser == null) {
        parser = CSVFormat.RFC4180.builder().setDelimiter(delimiter).get().parse(input).iterator();
      }
      List<String> cells = parser.next().toList();
      return cells.stream().map(RowReader::trim).toList();
    } catch (IOException | UncheckedIOException e) {
      throw errors.at(
          line,
          "a quoted cell has text after its closing quote; write a quote inside quotes as \"\"");
    }
  }

  /** Reads on while a quote is open, and drops the blanks before each cell. */
  private String wholeRecord(String firstLine, long line) {
    StringBuilder record = new StringBuilder();
    boolean atStart = true;
    boolean quotedCell = false;
    boolean open = false;
    String text = delimiter == BLANKS ? firstLine.strip() : firstLine;
    for (; text != null && record.length() <= TextLines.MAX_LENGTH; text = lines.next()) {
      for (int i = 0; i < text.length(); i++) {
        char c = delimiter == BLANKS && !open && text.charAt(i) == '\t' ? BLANKS : text.charAt(i);
        if (atStart && (c == ' ' || (c == '\t' && delimiter != '\t'))) {
          continue;
        }
        quotedCell = atStart ? c == '"' : quotedCell;
        open ^= quotedCell && c == '"';
        atStart = !open && c == delimiter;
        record.append(c);
      }
      record.append('\n');
      if (!open) {
        return record.toString();
      }
    }
    throw errors.at(line, "a quote opens here and is never closed");
  }

  /** Lets one parser serve many records, since making one costs more than a row. */
  private static final class SwappableReader extends Reader {
    Reader record = Reader.nullReader();

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
      return record.read(buffer, offset, length);
    }

    @Override
    public void close() {}
  }
}
