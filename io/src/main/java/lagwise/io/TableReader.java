package lagwise.io;

import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.text.UserText;
import lagwise.io.internal.table.CellException;
import lagwise.io.internal.table.Columns;
import lagwise.io.internal.table.DateReader;
import lagwise.io.internal.table.Layout;
import lagwise.io.internal.table.LayoutFinder;
import lagwise.io.internal.table.NumberReader;
import lagwise.io.internal.table.Row;
import lagwise.io.internal.table.RowReader;
import lagwise.io.internal.text.FileErrors;
import lagwise.io.internal.text.TextSource;
import lagwise.io.spi.NumberText;
import org.jspecify.annotations.Nullable;

/**
 * Streams a table as people save it, in bounded memory: call {@link #next}, then read the row's
 * cells. Columns count from 0. A table with one column per date is read in long form, as its other
 * columns, {@code date} and {@code value}. Every fault is an {@link InputFileException}. Not
 * thread-safe.
 *
 * <pre>{@code
 * try (TableReader table = TableReader.open(Path.of("cases.csv"))) {
 *   int date = table.column("date");
 *   int cases = table.column("cases");
 *   while (table.next()) {
 *     System.out.println(table.date(date) + ": " + table.numberOrNaN(cases));
 *   }
 * }
 * }</pre>
 */
public final class TableReader implements AutoCloseable {
  /** The most columns that a table may have. */
  public static final int MAX_COLUMNS = 20_000;

  private static final int MAX_WARNINGS = 10;
  private static final long MAX_BYTES = 1L << 40;

  private final TextSource source;

  private final FileErrors errors;
  private final TableOptions options;
  private final Layout layout;
  private final Columns columns;

  private final NumberReader numbers;
  private final Map<Integer, DateReader> dates = new HashMap<>();
  private final Set<Diagnostic> diagnostics = new LinkedHashSet<>();
  private RowReader rows;
  private @Nullable Row row;
  private int dateIndex;

  private TableReader(
      TextSource source, TableOptions options, @Nullable List<String> matrixLabels) {
    this.source = source;
    this.options = options;
    errors = source.errors();

    layout =
        matrixLabels == null
            ? LayoutFinder.find(source, options.delimiter())
            : LayoutFinder.findMatrix(source, options.delimiter(), matrixLabels);
    columns = new Columns(source, layout, matrixLabels != null);
    rows = layout.body(source);
    numbers = new NumberReader(options.decimal(), layout.delimiter(), this::allRows, this::warn);
    diagnostics.addAll(source.diagnostics());
    if (layout.hasTitle()) {
      Message start =
          layout.hasHeader()
              ? Message.of("the header is on line {line}", layout.headerLine())
              : Message.of("the numbers start on line {line}", layout.headerLine() + 1);
      warn(Code.SKIPPED_PREAMBLE.of("{}; the text above it was skipped", start));
    }
  }

  /**
   * Opens a table, and detects its format.
   *
   * @throws InputFileException if the file cannot be read, or has no header
   */
  public static TableReader open(Path file) {
    return open(file, TableOptions.DETECT);
  }

  /**
   * Opens a table, which may be a pipe, and reads its header.
   *
   * @throws InputFileException if the file cannot be read, or has no header
   */
  public static TableReader open(Path file, TableOptions options) {
    return open(file, options, null);
  }

  /**
   * Opens a table of numbers that need not have a header. Each of the file's columns is shown, and
   * one without a name has the empty name. A first row that holds a number is read as a row.
   *
   * @param labels the names that the columns may have; a comment with one of them is the header
   */
  public static TableReader openMatrix(Path file, TableOptions options, List<String> labels) {
    return open(file, options, labels);
  }

  private static TableReader open(
      Path file, TableOptions options, @Nullable List<String> matrixLabels) {
    TextSource source = options.open(file, MAX_BYTES);
    try {
      return new TableReader(source, options, matrixLabels);
    } catch (RuntimeException e) {
      source.close();
      throw e;
    }
  }

  /** Returns the columns' names, trimmed, without the row names that R and pandas add. */
  public List<String> columns() {
    return columns.names();
  }

  /** Finds a column, forgiving spaces and letter case; an exact match wins. */
  public OptionalInt findColumn(String name) {
    return columns.find(name);
  }

  /**
   * Finds a column that must be there, matched as by {@link #findColumn}.
   *
   * @throws InputFileException with a suggestion, if none matches, or if several do
   */
  public int column(String name) {
    return columns.require(name);
  }

  /**
   * Returns, for each column, the one of {@code known} that it names, matched as by {@link
   * #findColumn}. A column that names none, several or the same as another is an error.
   *
   * @param kind what the names are, for messages: "a parameter or state of the model"
   */
  public List<String> matchColumns(List<String> known, String kind) {
    return columns.match(known, kind);
  }

  /**
   * Matches columns as {@link #matchColumns(List, String)} does, but a column that names none keeps
   * its own name, unless the function gives a reason to refuse it.
   */
  public List<String> matchColumns(
      List<String> known, String kind, Function<String, Optional<String>> objection) {
    return columns.match(known, kind, objection.andThen(reason -> reason.map(Message::text)));
  }

  /** Returns whether the column's first rows hold dates rather than numbers. */
  public boolean holdsDates(int column) {
    return columns.holdsDates(column);
  }

  /** Moves to the next row, past blank lines and comments; false at the end. */
  public boolean next() {
    if (row != null && ++dateIndex < columns.rowsPerRecord()) {
      return true;
    }
    dateIndex = 0;
    while ((row = rows.next()) != null) {
      if (row.hasContent()) {
        checkShape(row);
        return true;
      }
      if (row.comment()
          && row.fits(layout.header().size())
          && row.cells().stream().anyMatch(NumberText::isNumber)) {
        String text = "line {line} starts with # and was skipped as a comment";
        warn(Code.SKIPPED_COMMENT.of(text, row.line()));
      }
    }
    return false;
  }

  /** Goes back to before the first row. This works on a pipe too. */
  public void rewind() {
    rows = layout.body(source);
    row = null;
  }

  /** Returns the line on which the current row starts, counted from 1. */
  public long line() {
    return current().line();
  }

  /** Returns the cell's text, trimmed and unquoted. */
  public String text(int column) {
    List<String> cells = columns.isInHeader(column) ? layout.header() : current().cells();
    return cells.get(columns.position(column, dateIndex));
  }

  /** Returns whether the cell is empty, {@code NA} or the like. */
  public boolean isMissing(int column) {
    return NumberText.isMissing(text(column));
  }

  /**
   * Returns the cell's finite number.
   *
   * @throws InputFileException if it is missing, ambiguous or not a number
   */
  public double number(int column) {
    double value = numberOrNaN(column);
    if (Double.isNaN(value)) {
      String cell = text(column).isEmpty() ? "empty" : UserText.quote(text(column));
      throw error(column, "a number is needed, but the cell is " + cell);
    }
    return value;
  }

  /** Returns the cell's finite number, or NaN for a missing value. */
  public double numberOrNaN(int column) {
    try {
      return numbers.read(text(column), line());
    } catch (CellException e) {
      throw error(column, e.reason());
    }
  }

  /**
   * Returns the cell's date, at midnight unless it gives a time of day.
   *
   * @throws InputFileException if it is missing, ambiguous or not a date
   */
  public LocalDateTime date(int column) {
    try {
      return dates
          .computeIfAbsent(column, c -> new DateReader(options.dates(), () -> allCells(c)))
          .read(text(column));
    } catch (CellException e) {
      throw error(column, e.reason());
    }
  }

  /** Returns an error, for the caller to throw, that points at a cell of the current row. */
  public InputFileException error(int column, String reason) {
    return error(column, Message.text(reason));
  }

  /** Returns an error as {@link #error(int, String)} does, whose reason may advise settings. */
  public InputFileException error(int column, Message reason) {
    int position = columns.position(column, dateIndex);
    long line = columns.isInHeader(column) ? layout.headerLine() : line();
    return errors.at(line, position + 1, layout.header().get(position), reason);
  }

  /** Returns what was assumed or skipped so far. Show these to the user after reading. */
  public List<Diagnostic> diagnostics() {
    return List.copyOf(diagnostics);
  }

  /** Returns the texts of the {@link #diagnostics}. */
  public List<String> warnings() {
    return Diagnostic.texts(diagnostics);
  }

  @Override
  public void close() {
    source.close();
  }

  private void checkShape(Row record) {
    int expected = layout.header().size();
    if (!record.fits(expected)) {
      int count = Math.max(record.width(), Math.min(expected, record.cells().size()));
      throw errors.at(
          record.line(),
          "the row has {cells} {} but the {} has {expected}; {}, or give {}",
          count,
          count == 1 ? "cell" : "cells",
          layout.hasHeader() ? "header on line " + layout.headerLine() : "table",
          expected,
          count > expected
              ? "quote a cell that holds the delimiter"
              : "write NA for a missing value, start a note with #",
          Setting.DELIMITER);
    }
    for (int position : columns.unnamed()) {
      if (!record.cells().get(position).isEmpty()) {
        Message reason = Message.text("the column has a value but no name in the header");
        throw errors.at(record.line(), position + 1, "", reason);
      }
    }
    if (record.text().indexOf('"') >= 0
        && record.cells().stream().anyMatch(cell -> cell.contains("\n"))) {
      String text = "the row on line {line} has a quoted cell that spans several lines";
      warn(Code.MULTILINE_CELL.of(text, record.line()));
    }
  }

  private Stream<String> allCells(int column) {
    int position = columns.position(column, 0);
    if (columns.isInHeader(column)) {
      return layout.header().stream().skip(position);
    }
    return allRows().filter(cells -> position < cells.size()).map(cells -> cells.get(position));
  }

  private Stream<List<String>> allRows() {
    return Stream.generate(layout.body(source)::next)
        .takeWhile(Objects::nonNull)
        .filter(Row::hasContent)
        .map(Row::cells);
  }

  private Row current() {
    if (row == null) {
      throw new IllegalStateException("there is no current row: call next() first");
    }
    return row;
  }

  private void warn(Diagnostic warning) {
    Diagnostic named = warning.code().of("{file}: {}", source.name(), warning.message());
    diagnostics.add(
        diagnostics.size() < MAX_WARNINGS || diagnostics.contains(named)
            ? named
            : Code.MORE_WARNINGS.of("{file}: further warnings are left out", source.name()));
  }
}
