package lagwise.io.internal.screen;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import lagwise.io.Output;

/**
 * Lines rows up for a terminal, a block at a time. Columns only ever widen, so a long table soon
 * settles, and its header is shown again only if the layout has changed or has several parts.
 */
public final class AlignedRows {
  /** In rows for a terminal, tabs separate the cells, and this starts a text cell. */
  public static final char TEXT_MARK = '\1';

  private static final int BLOCK_CELLS = 50_000;

  private final Output output;
  private final List<ScreenColumn> columns;
  private final int maxWidth;
  private final boolean rounds;
  private List<List<Integer>> lastShape = List.of();
  private long rowsShown;
  private int bufferedRows;

  /** Takes the width of the window in characters, and whether to round computed numbers. */
  public AlignedRows(Output output, List<String> header, int maxWidth, boolean rounds) {
    this.output = output;
    this.columns = header.stream().map(ScreenColumn::new).toList();
    this.maxWidth = maxWidth;
    this.rounds = rounds;
  }

  public void add(byte[] rows, int length) {
    for (String row : new String(rows, 0, length, UTF_8).lines().toList()) {
      if (bufferedRows * columns.size() >= BLOCK_CELLS) {
        flush();
      }
      String[] cells = row.split("\t", -1);
      for (int i = 0; i < cells.length; i++) {
        columns.get(i).raw.add(cells[i]);
      }
      bufferedRows++;
    }
  }

  public void flush() {
    if (bufferedRows == 0 && !lastShape.isEmpty()) {
      return;
    }
    findLabels();
    columns.forEach(column -> column.prepare(rounds));
    ScreenLayout layout = new ScreenLayout(columns, maxWidth, rowsShown, bufferedRows);
    List<List<Integer>> shape = layout.shape();
    boolean continues = shape.size() == 1 && shape.equals(lastShape);
    String gap = continues || lastShape.isEmpty() ? "" : "\n";
    output.write((gap + layout.text(!continues)).getBytes(UTF_8));
    lastShape = shape;
    rowsShown += bufferedRows;
    bufferedRows = 0;
    columns.forEach(column -> column.raw.clear());
  }

  /** Marks the key columns: from the left, each that distinguishes rows which agree so far. */
  private void findLabels() {
    int[] groups = new int[bufferedRows];
    int count = 1;
    for (int i = 0; i < columns.size() && count < bufferedRows; i++) {
      Map<Map.Entry<Integer, String>, Integer> subgroups = new HashMap<>();
      for (int row = 0; row < bufferedRows; row++) {
        var key = Map.entry(groups[row], columns.get(i).raw.get(row));
        groups[row] = subgroups.computeIfAbsent(key, unseen -> subgroups.size());
      }
      if (subgroups.size() > count || i == 0) {
        columns.get(i).isLabel = true;
      }
      count = subgroups.size();
    }
  }
}
