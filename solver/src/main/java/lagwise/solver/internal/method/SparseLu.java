package lagwise.solver.internal.method;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.tile.Tile;

/**
 * The sparse LU factorisation of {@code shift I - J}, generated as straight-line programs.
 *
 * <p>Every lane pivots on the diagonal, in the same {@link EliminationOrder}. A small pivot gives
 * the step a large defect, so it is rejected, and the shorter step that follows has a larger shift.
 */
final class SparseLu {
  /** One unknown's elimination, with the rows of the tile that keep it. */
  private record Pivot(
      int index, Variable inverse, Map<Integer, Variable> upper, Map<Integer, Variable> lower) {}

  private final Tile tile;
  final Program factoring = new Program();
  private final List<Pivot> pivots = new ArrayList<>();

  /** What is left of the matrix: each row's entries by column, and each column's rows. */
  private final List<Map<Integer, Expr>> entries = new ArrayList<>();

  private final List<Set<Integer>> columns = new ArrayList<>();

  /** Takes the entries of J that are not zero, by row and column. */
  SparseLu(Tile tile, List<Map<Integer, Expr>> jacobian, Expr shift) {
    this.tile = tile;
    List<Integer> order = EliminationOrder.of(jacobian.stream().map(Map::keySet).toList());
    jacobian.forEach(row -> columns.add(new TreeSet<>()));
    for (int row = 0; row < jacobian.size(); row++) {
      entries.add(new TreeMap<>());
      add(row, row, shift);
      for (Map.Entry<Integer, Expr> entry : jacobian.get(row).entrySet()) {
        add(row, entry.getKey(), Algebra.negation(entry.getValue()));
      }
    }
    order.forEach(this::eliminate);
  }

  /** Returns what solves for a right-hand side, once {@link #factoring} has run. */
  Program solving(Tile.Block load, Tile.Block solution) {
    Expr[] values = load.rows().toArray(new Expr[0]);
    for (Pivot pivot : pivots) {
      pivot.lower.forEach(
          (row, factor) -> values[row] = factor.fma(values[pivot.index], values[row]));
    }
    Program program = new Program();
    for (int i = pivots.size() - 1; i >= 0; i--) {
      Pivot pivot = pivots.get(i);
      Expr rest = values[pivot.index];
      for (Map.Entry<Integer, Variable> entry : pivot.upper.entrySet()) {
        rest = entry.getValue().fma(values[entry.getKey()], rest);
      }
      values[pivot.index] = rest.times(pivot.inverse);
      program.set(solution.row(pivot.index), values[pivot.index]);
    }
    return program;
  }

  /** The entries off the diagonal are kept negated, so that solving only adds products. */
  private void eliminate(int index) {
    Map<Integer, Expr> row = entries.set(index, Map.of());
    Expr inverse = Constant.ONE.dividedBy(Objects.requireNonNull(row.remove(index)));
    Pivot pivot = new Pivot(index, kept(inverse), new TreeMap<>(), new TreeMap<>());
    columns.get(index).remove(index);
    row.forEach(
        (column, value) -> {
          columns.get(column).remove(index);
          pivot.upper.put(column, kept(Algebra.negation(value)));
        });
    for (int other : columns.get(index)) {
      Expr below = Objects.requireNonNull(entries.get(other).remove(index));
      Expr factor = Algebra.negation(below).times(inverse);
      pivot.lower.put(other, kept(factor));
      row.forEach((column, value) -> add(other, column, factor.times(value)));
    }
    pivots.add(pivot);
  }

  private void add(int row, int column, Expr value) {
    entries.get(row).merge(column, value, Expr::plus);
    columns.get(column).add(row);
  }

  private Variable kept(Expr value) {
    Variable row = tile.row();
    factoring.set(row, value);
    return row;
  }
}
