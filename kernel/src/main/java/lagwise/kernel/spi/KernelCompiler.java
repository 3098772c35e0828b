package lagwise.kernel.spi;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import lagwise.kernel.internal.codegen.KernelWriter;
import lagwise.kernel.internal.codegen.LoopKernel;
import lagwise.kernel.internal.codegen.Statements;
import lagwise.kernel.internal.codegen.VectorSupport;
import lagwise.kernel.spi.program.Kernel;
import lagwise.kernel.spi.program.Program;

/**
 * Compiles programs to hidden classes, for tiles whose number of lanes is a power of two. Each is
 * compiled once, so that threads and jobs share its warm-up, and is unloaded with the compiler.
 */
public final class KernelCompiler {
  private final Map<List<Object>, Supplier<Kernel>> kernels = new ConcurrentHashMap<>();
  private final Map<List<Object>, KernelWriter.Compiled> classes = new ConcurrentHashMap<>();

  /** Returns a kernel for the calling thread alone, for a tile whose vectors are so wide. */
  public Kernel kernel(Program program, int lanes, int width, Kernel.Form form) {
    List<Object> key = List.of(program.identity(), lanes, width, form);
    return kernels.computeIfAbsent(key, absent -> define(program, lanes, width, form)).get();
  }

  private Supplier<Kernel> define(Program program, int lanes, int width, Kernel.Form form) {
    Optional<Statements> statements = Statements.of(program);
    if (statements.isPresent()) {
      return LoopKernel.define(
          statements.get(), lanes, shape -> written(shape, lanes, width, form));
    }
    KernelWriter.Compiled code = written(program, lanes, width, form);
    return () -> code.maker().apply(new double[code.scratchRows() * lanes]);
  }

  private KernelWriter.Compiled written(Program program, int lanes, int width, Kernel.Form form) {
    return classes.computeIfAbsent(
        List.of(program.identity(), lanes, width, form),
        absent -> new KernelWriter(program, lanes, width, form).define());
  }

  /** Returns how many classes have been written, which does not grow with an array's length. */
  public int classCount() {
    return classes.size();
  }

  /** Returns why vector kernels cannot run or would be slow here, if so. */
  public static Optional<String> vectorObstacle() {
    return VectorSupport.OBSTACLE;
  }

  /** Returns how many numbers a vector holds, where there is no obstacle. */
  public static int vectorLength() {
    return VectorSupport.LENGTH;
  }
}
