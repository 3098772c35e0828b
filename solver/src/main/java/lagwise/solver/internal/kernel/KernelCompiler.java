package lagwise.solver.internal.kernel;

import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import lagwise.solver.internal.expr.Variable;

/** Turns programs into code, for tiles whose number of lanes is a power of two. */
public interface KernelCompiler {
  /** Compiles a program; the supplier makes a kernel for each thread that wants one. */
  Supplier<Kernel> compile(Program program, int lanes, Kernel.Form form);

  /**
   * Compiles a copy between rows and records.
   *
   * @param fields each row's place in a record
   */
  Mover mover(Map<Variable, Integer> fields, int lanes, boolean intoTile);

  /** Returns why vector kernels cannot run or would be slow here, if so. */
  Optional<String> vectorObstacle();

  /** Returns the width of the vectors, where there is no obstacle. */
  int vectorBits();
}
