package lagwise.analysis.stability.internal.collocation;

import java.util.Arrays;

/**
 * The collocation equations of a linear delay equation over one period. State i at node k has the
 * index {@code k * size + i}, and negative columns are in earlier periods. The derivative is taken
 * by each interval's own coordinate, from 0 to 1.
 */
public final class CollocationMatrix {
  public final SparseRow[] rows;
  final CollocationMesh mesh;
  final int size;

  /** Starts with the derivatives alone. */
  public CollocationMatrix(CollocationMesh mesh, int size) {
    this.mesh = mesh;
    this.size = size;
    rows = new SparseRow[mesh.nodes * size];
    Arrays.setAll(rows, row -> differentiationRow(row / size, row % size));
  }

  /** Adds a multiple of an interpolated state to one equation at a node. */
  public void add(
      int node, int equation, int state, CollocationMesh.Stencil stencil, double coefficient) {
    for (int j = 0; coefficient != 0 && j < stencil.weights().length; j++) {
      rows[node * size + equation].add(
          (stencil.first() + j) * size + state, coefficient * stencil.weights()[j]);
    }
  }

  private SparseRow differentiationRow(int node, int state) {
    SparseRow row = new SparseRow();
    int local = node % mesh.degree + 1;
    double sum = 0;
    for (int j = 0; j <= mesh.degree; j++) {
      if (j != local) {
        double coefficient = mesh.grid.differentiation(local, j);
        row.add((node - local + j) * size + state, coefficient);
        sum += coefficient;
      }
    }
    row.add(node * size + state, -sum);
    return row;
  }
}
