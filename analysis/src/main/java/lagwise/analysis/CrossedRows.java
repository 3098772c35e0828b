package lagwise.analysis;

import static lagwise.solver.BadInputException.require;

import java.util.List;
import java.util.stream.Stream;

/** Every row of one table with every row of another. The inner one is read for each outer row. */
record CrossedRows(ParameterRows outer, ParameterRows inner) implements ParameterRows {
  CrossedRows {
    List<String> taken = join(outer.names(), outer.carried());
    for (String name : join(inner.names(), inner.carried())) {
      require(!taken.contains(name), "two crossed tables both have the column '{name}'", name);
    }
  }

  @Override
  public List<String> names() {
    return join(outer.names(), inner.names());
  }

  @Override
  public List<String> carried() {
    return join(outer.carried(), inner.carried());
  }

  @Override
  public Cursor open() {
    double[] left = new double[outer.names().size()];
    double[] right = new double[inner.names().size()];
    int leftCarried = outer.carried().size();
    Cursor slow = outer.open();
    return new Cursor() {
      private Cursor fast = inner.open();
      private boolean hasOuterRow = slow.next(left);

      @Override
      public boolean next(double[] values) {
        while (hasOuterRow && !fast.next(right)) {
          hasOuterRow = slow.next(left);
          fast = inner.open();
        }
        System.arraycopy(left, 0, values, 0, left.length);
        System.arraycopy(right, 0, values, left.length, right.length);
        return hasOuterRow;
      }

      @Override
      public String place() {
        return slow.place() + " with " + fast.place();
      }

      @Override
      public String text(int column) {
        return column < leftCarried ? slow.text(column) : fast.text(column - leftCarried);
      }
    };
  }

  private static List<String> join(List<String> first, List<String> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
