package lagwise.io;

import java.util.List;
import lagwise.io.internal.screen.AlignedRows;
import org.jspecify.annotations.Nullable;

/**
 * Writes a table in bounded memory, as CSV or aligned for a terminal. Add cells and end each row,
 * then call {@link #finish}. For speed, format rows on several threads into buffers from {@link
 * #newBuffer}, and {@link #write} those in order. Only {@code newBuffer} is thread-safe.
 *
 * <pre>{@code
 * try (Output output = Output.file(Path.of("result.csv"))) {
 *   TableWriter table = TableWriter.csv(output, List.of("t", "y"));
 *   table.row(0.5, 1.25);
 *   table.finish();
 * }
 * }</pre>
 */
public final class TableWriter {
  private static final int FLUSH_BYTES = 1 << 16;

  private final Output output;
  private final int columns;
  private final @Nullable AlignedRows aligned;
  private final RowBuffer buffer;

  private TableWriter(Output output, List<String> header, @Nullable AlignedRows aligned) {
    if (header.isEmpty()) {
      throw new IllegalArgumentException("a table needs a column");
    }
    this.output = output;
    this.columns = header.size();
    this.aligned = aligned;
    buffer = new RowBuffer(columns, aligned == null);
    if (aligned == null) {
      header.forEach(buffer::text);
      buffer.endRow();
    }
  }

  /** Starts a CSV table: RFC 4180 quoting, LF line ends, UTF-8. */
  public static TableWriter csv(Output output, List<String> header) {
    return new TableWriter(output, header, null);
  }

  /** Starts a table whose columns line up on a terminal, with every digit and at any width. */
  public static TableWriter aligned(Output output, List<String> header) {
    return new TableWriter(
        output, header, new AlignedRows(output, header, Integer.MAX_VALUE, false));
  }

  /**
   * Starts a table for a person to read in a window of this width. Computed numbers are rounded to
   * six digits, or to more where they tell rows apart. Long text is wrapped, and a table that is
   * still too wide is shown in parts, one below the other.
   */
  public static TableWriter fitted(Output output, List<String> header, int width) {
    if (width < 1) {
      throw new IllegalArgumentException("a window needs a width, but has " + width);
    }
    return new TableWriter(output, header, new AlignedRows(output, header, width, true));
  }

  /** Adds a number. Unless the table is {@link #fitted}, it reads back to the same bits. */
  public TableWriter number(double value) {
    buffer.number(value);
    return this;
  }

  /** Adds a whole number. */
  public TableWriter integer(long value) {
    buffer.integer(value);
    return this;
  }

  /** Adds text, which stays text in a spreadsheet. */
  public TableWriter text(String text) {
    buffer.text(text);
    return this;
  }

  /** Adds a cell of another table as {@link #text}, but leaves a negative number as it is. */
  public TableWriter copied(String cell) {
    buffer.copied(cell);
    return this;
  }

  /** Adds an empty cell. */
  public TableWriter empty() {
    buffer.empty();
    return this;
  }

  /** Ends the row, which must have one cell for each column. */
  public void endRow() {
    buffer.endRow();
    if (buffer.size() >= FLUSH_BYTES) {
      drain(buffer);
    }
  }

  /** Writes a whole row: numbers as numbers, null as an empty cell, anything else as text. */
  public void row(@Nullable Object... cells) {
    for (Object cell : cells) {
      if (cell == null) {
        buffer.empty();
      } else if (cell instanceof Long whole) {
        buffer.integer(whole);
      } else if (cell instanceof Number number) {
        buffer.number(number.doubleValue());
      } else {
        buffer.text(cell.toString());
      }
    }
    endRow();
  }

  /** Returns an empty buffer for rows of this table. */
  public RowBuffer newBuffer() {
    return new RowBuffer(columns, aligned == null);
  }

  /** Writes the buffer's rows after all earlier ones, and clears it for reuse. */
  public void write(RowBuffer rows) {
    drain(buffer);
    drain(rows);
  }

  /** Writes what is still held, and commits the output. The caller still closes the output. */
  public void finish() {
    drain(buffer);
    if (aligned != null) {
      aligned.flush();
    }
    output.commit();
  }

  private void drain(RowBuffer rows) {
    byte[] bytes = rows.completeRows(columns, aligned == null);
    if (aligned != null) {
      aligned.add(bytes, rows.size());
    } else if (rows.size() > 0) {
      output.write(bytes, rows.size());
    }
    rows.clear();
  }
}
