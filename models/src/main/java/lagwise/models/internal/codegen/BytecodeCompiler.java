package lagwise.models.internal.codegen;

import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import lagwise.solver.internal.expr.Variable;
import lagwise.solver.internal.kernel.Kernel;
import lagwise.solver.internal.kernel.KernelCompiler;
import lagwise.solver.internal.kernel.Mover;
import lagwise.solver.internal.kernel.Program;

/** Compiles kernels to hidden classes, which are unloaded when their engine is dropped. */
public final class BytecodeCompiler implements KernelCompiler {
  @Override
  public Supplier<Kernel> compile(Program program, int lanes, Kernel.Form form) {
    return new KernelWriter(program, lanes, form).define();
  }

  @Override
  public Mover mover(Map<Variable, Integer> fields, int lanes, boolean intoTile) {
    return MoverWriter.define(fields, lanes, intoTile);
  }

  @Override
  public Optional<String> vectorObstacle() {
    return VectorSupport.OBSTACLE;
  }

  @Override
  public int vectorBits() {
    return VectorSupport.LENGTH * Double.SIZE;
  }
}
