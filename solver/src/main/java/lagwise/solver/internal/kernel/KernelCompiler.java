package lagwise.solver.internal.kernel;

import java.util.Optional;
import java.util.function.Supplier;

/** Turns programs into code, for tiles whose number of lanes is a power of two. */
public interface KernelCompiler {
  /** Compiles a program; the supplier makes a kernel for each thread that wants one. */
  Supplier<Kernel> compile(Program program, int lanes, Kernel.Form form);

  Mover compile(Transfer transfer, int lanes);

  /** Returns why vector kernels cannot run or would be slow here, if so. */
  Optional<String> vectorObstacle();

  /** Returns the width of the vectors, where there is no obstacle. */
  int vectorBits();
}
