package lagwise.kernel.internal.codegen;

import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Kernel;
import lagwise.kernel.spi.program.Program;

/** Runs a {@link RerolledProgram}: for each statement, its template's kernel on its table entry. */
public final class RerolledKernel extends Kernel {
  private final Kernel[] kernels;

  /** For each statement, the index of its template's kernel and the offset of its table entry. */
  private final int[] templateIndices;

  private final int[] entryOffsets;

  private RerolledKernel(
      Kernel[] kernels, int[] templateIndices, int[] entryOffsets, double[] table) {
    this.kernels = kernels;
    this.templateIndices = templateIndices;
    this.entryOffsets = entryOffsets;
    this.table = table;
  }

  /** Compiles each template once, and returns a factory of kernels. */
  public static Supplier<Kernel> define(
      RerolledProgram program, int lanes, Function<Program, KernelWriter.Compiled> compiler) {

    List<KernelWriter.Compiled> code =
        program.templates.values().stream().map(one -> compiler.apply(one.program())).toList();
    // The templates share the first scratch rows. Values spilled between statements follow.
    int templateRows = code.stream().mapToInt(KernelWriter.Compiled::scratchRows).max().orElse(0);

    List<RerolledProgram.Statement> statements = program.statements;
    int[] templateIndices = new int[statements.size()];
    int[] entryOffsets = new int[statements.size()];
    double[] table = new double[statements.stream().mapToInt(one -> one.leaves().size()).sum()];
    int next = 0;
    for (int i = 0; i < templateIndices.length; i++) {
      templateIndices[i] = statements.get(i).template().index;
      entryOffsets[i] = next;
      for (Expr leaf : statements.get(i).leaves()) {
        table[next++] = tableValue(leaf, templateRows, lanes);
      }
    }
    int scratchLength = (templateRows + program.scratchRows) * lanes;
    return () -> {
      double[] scratch = new double[scratchLength];
      Kernel[] kernels =
          code.stream().map(one -> one.factory().apply(scratch)).toArray(Kernel[]::new);
      return new RerolledKernel(kernels, templateIndices, entryOffsets, table);
    };
  }

  private static double tableValue(Expr leaf, int templateRows, int lanes) {
    if (leaf instanceof Variable row) {
      int index = row.index() + (row.kind() == Variable.Kind.ROW ? 0 : templateRows);
      return Program.ADDRESS_BIAS + (double) index * lanes;
    }
    return ((Constant) leaf).value();
  }

  @Override
  public long run(double[] tile, int lane) {
    long flags = 0;
    for (int i = 0; i < templateIndices.length; i++) {
      Kernel kernel = kernels[templateIndices[i]];
      kernel.useTable(table, entryOffsets[i]);
      flags |= kernel.run(tile, lane);
    }
    return flags;
  }
}
