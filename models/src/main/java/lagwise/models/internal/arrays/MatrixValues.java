package lagwise.models.internal.arrays;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import lagwise.models.InputTables;
import lagwise.solver.BadInputException;

/** The entries of a {@code matrix("FILE")}, stored sparsely. */
public final class MatrixValues {
  /** Up to this size zeros cost little, so they stay and can be set like any other entry. */
  private static final int MAX_ALWAYS_DENSE = 100;

  private final List<IndexVariable> indices;
  private final int columns;
  private final int[] cells;
  private final double[] values;
  private final double density;

  /** Reads a matrix, or a vector if there is one index, and refuses one that does not fit. */
  public MatrixValues(String file, List<IndexVariable> indices, InputTables files) {
    this.indices = indices;
    List<String> down = indices.get(0).set().allLabels();
    List<String> across = indices.size() == 1 ? List.of() : indices.get(1).set().allLabels();
    columns = Math.max(1, across.size());
    List<InputTables.Entry> entries = new ArrayList<>(files.matrix(file, down, across));
    entries.removeIf(entry -> entry.value() == 0);
    entries.sort(Comparator.comparingInt(entry -> entry.row() * columns + entry.column()));
    cells = new int[entries.size()];
    values = new double[entries.size()];
    for (int i = 0; i < cells.length; i++) {
      InputTables.Entry entry = entries.get(i);
      cells[i] = entry.row() * columns + entry.column();
      values[i] = entry.value();
      if (Math.min(entry.row(), entry.column()) < 0
          || entry.row() >= down.size()
          || entry.column() >= columns
          || (i > 0 && cells[i] == cells[i - 1])) {
        throw new BadInputException(
            "%s is given twice, or is outside a matrix of %d by %d"
                .formatted(entry, down.size(), columns));
      }
    }
    double size = (double) down.size() * columns;
    boolean sparse = !across.isEmpty() && size > MAX_ALWAYS_DENSE && 2.0 * cells.length < size;
    density = sparse ? cells.length / size : 1;
  }

  /** Returns the fraction of nonzero entries if the matrix counts as sparse, and otherwise 1. */
  public double density() {
    return density;
  }

  public double at(IndexValues where) {
    int column = indices.size() == 1 ? 0 : where.ordinal(indices.get(1));
    int found = Arrays.binarySearch(cells, where.ordinal(indices.get(0)) * columns + column);
    return found < 0 ? 0 : values[found];
  }
}
