package lagwise.kernel.internal.codegen;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Kernel;
import lagwise.kernel.spi.program.Program;

/** Runs {@link Statements} in a loop, each by the kernel of its shape, aimed at its own entry. */
public final class LoopKernel extends Kernel {
  private final Kernel[] kernels;

  /** Each statement's shape, and where its entry begins. */
  private final int[] shapes;

  private final int[] entries;

  private LoopKernel(Kernel[] kernels, int[] shapes, int[] entries, double[] table) {
    this.kernels = kernels;
    this.shapes = shapes;
    this.entries = entries;
    this.table = table;
  }

  /** Returns a maker of kernels, given what compiles one shape. */
  public static Supplier<Kernel> define(
      Statements statements, int lanes, Function<Program, KernelWriter.Compiled> compiler) {
    List<Statements.Shape> kinds = List.copyOf(statements.shapes());
    List<KernelWriter.Compiled> code =
        kinds.stream().map(shape -> compiler.apply(shape.program())).toList();
    // The shapes' own scratch rows come first, and they all share them.
    int ownRows = code.stream().mapToInt(KernelWriter.Compiled::scratchRows).max().orElse(0);
    Map<Statements.Shape, Integer> numbers = new HashMap<>();
    kinds.forEach(shape -> numbers.put(shape, numbers.size()));
    List<Statements.Statement> all = statements.inOrder();
    int[] shapes = new int[all.size()];
    int[] entries = new int[all.size()];
    double[] table = new double[all.stream().mapToInt(one -> one.leaves().size()).sum()];
    int next = 0;
    for (int i = 0; i < shapes.length; i++) {
      shapes[i] = Objects.requireNonNull(numbers.get(all.get(i).shape()));
      entries[i] = next;
      for (Expr leaf : all.get(i).leaves()) {
        table[next++] = column(leaf, ownRows, lanes);
      }
    }
    int scratchLength = (ownRows + statements.scratchRows()) * lanes;
    return () -> {
      double[] scratch = new double[scratchLength];
      Kernel[] kernels =
          code.stream().map(one -> one.maker().apply(scratch)).toArray(Kernel[]::new);
      return new LoopKernel(kernels, shapes, entries, table);
    };
  }

  private static double column(Expr leaf, int ownRows, int lanes) {
    if (leaf instanceof Variable row) {
      int index = row.index() + (row.kind() == Variable.Kind.ROW ? 0 : ownRows);
      return Program.ADDRESS_ZERO + (double) index * lanes;
    }
    return ((Constant) leaf).value();
  }

  @Override
  public long run(double[] tile, int lane) {
    long flags = 0;
    for (int i = 0; i < shapes.length; i++) {
      Kernel kernel = kernels[shapes[i]];
      kernel.aim(table, entries[i]);
      flags |= kernel.run(tile, lane);
    }
    return flags;
  }
}
