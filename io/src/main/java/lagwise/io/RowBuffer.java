package lagwise.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.regex.Pattern;
import lagwise.diagnostics.text.UserText;
import lagwise.io.internal.screen.AlignedRows;

/**
 * Rows formatted for one {@link TableWriter}. Each thread fills a buffer of its own, and the writer
 * takes the buffers in order. Once grown, a buffer allocates nothing for numbers or plain ASCII
 * text.
 */
public final class RowBuffer {
  private static final Pattern SIGNED_NUMBER =
      Pattern.compile("-(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?");

  private final int columns;
  private final boolean csv;
  private final byte separator;
  private byte[] bytes = new byte[1024];
  private int size;
  private int cells;

  RowBuffer(int columns, boolean csv) {
    this.columns = columns;
    this.csv = csv;
    this.separator = (byte) (csv ? ',' : '\t');
  }

  /** Adds a number, in the shortest form that reads back to the same bits. */
  public RowBuffer number(double value) {
    reserve(Numbers.MAX_BYTES);
    size = Numbers.print(value, bytes, size);
    return endCell();
  }

  /** Adds a whole number. */
  public RowBuffer integer(long value) {
    reserve(Numbers.MAX_BYTES);
    size = Numbers.print(value, bytes, size);
    return endCell();
  }

  /** Adds an empty cell. */
  public RowBuffer empty() {
    reserve(0);
    return endCell();
  }

  /** Adds text. In CSV, an apostrophe goes before what a spreadsheet would run as a formula. */
  public RowBuffer text(String text) {
    if (!csv || !appendIfPlain(text)) {
      append(csv ? escape(text) : AlignedRows.TEXT_MARK + UserText.withoutControls(text));
    }
    return endCell();
  }

  /** Adds a cell of another table as {@link #text}, but leaves a negative number as it is. */
  public RowBuffer copied(String cell) {
    if (!csv || !cell.startsWith("-") || !SIGNED_NUMBER.matcher(cell).matches()) {
      return text(cell);
    }
    append(cell);
    return endCell();
  }

  /** Ends the row, which must have one cell for each column. */
  public void endRow() {
    if (cells != columns) {
      throw new IllegalStateException("a row has " + cells + " cells for " + columns + " columns");
    }
    if (csv && columns == 1 && (size == 1 || bytes[size - 2] == '\n')) {
      // Readers skip a blank line, so a lone empty cell is quoted.
      reserve(2);
      bytes[size - 1] = '"';
      bytes[size] = '"';
      size += 2;
    }
    bytes[size - 1] = '\n';
    cells = 0;
  }

  /** Returns the number of bytes held. */
  public int size() {
    return size;
  }

  /** Forgets all rows, and keeps the memory. */
  public void clear() {
    size = 0;
    cells = 0;
  }

  byte[] completeRows(int expectedColumns, boolean expectedCsv) {
    if (cells != 0 || columns != expectedColumns || csv != expectedCsv) {
      throw new IllegalStateException("the buffer ends within a row, or is another table's");
    }
    return bytes;
  }

  private void append(String text) {
    byte[] encoded = text.getBytes(UTF_8);
    reserve(encoded.length);
    System.arraycopy(encoded, 0, bytes, size, encoded.length);
    size += encoded.length;
  }

  private boolean appendIfPlain(String text) {
    reserve(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c > '~' || (i == 0 ? c < 'A' && (c < '0' || c > '9') : c < '-' || c == ';')) {
        return false;
      }
      bytes[size + i] = (byte) c;
    }
    size += text.length();
    return true;
  }

  private static String escape(String text) {
    String visible = text.stripLeading();
    boolean formula =
        !visible.isEmpty() && ("=+-@".indexOf(visible.charAt(0)) >= 0 || text.charAt(0) < ' ');
    String safe = formula ? "'" + text : text;
    boolean quote = text.startsWith("#") || text.strip().length() != text.length();
    for (int i = 0; i < text.length() && !quote; i++) {
      quote = ",\"\r\n;\t".indexOf(text.charAt(i)) >= 0;
    }
    return quote ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
  }

  private RowBuffer endCell() {
    bytes[size++] = separator;
    cells++;
    return this;
  }

  private void reserve(int room) {
    if (bytes.length - size <= room) {
      bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, size + room + 1));
    }
  }
}
