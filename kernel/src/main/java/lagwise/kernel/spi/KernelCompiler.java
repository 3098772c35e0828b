package lagwise.kernel.spi;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import lagwise.kernel.internal.codegen.KernelWriter;
import lagwise.kernel.internal.codegen.RerolledKernel;
import lagwise.kernel.internal.codegen.RerolledProgram;
import lagwise.kernel.internal.codegen.VectorSupport;
import lagwise.kernel.spi.program.Kernel;
import lagwise.kernel.spi.program.Program;

/**
 * Compiles programs to hidden classes, for tiles whose number of lanes is a power of two. Each
 * program is compiled once, so that threads and jobs share the JIT's warm-up. The classes are
 * unloaded with the compiler. Thread-safe.
 */
public final class KernelCompiler {
  private final Map<List<Object>, Supplier<Kernel>> kernels = new ConcurrentHashMap<>();
  private final Map<List<Object>, KernelWriter.Compiled> classes = new ConcurrentHashMap<>();

  /** Returns a new kernel, which only one thread may use, for vectors of {@code width} lanes. */
  public Kernel kernel(Program program, int lanes, int width, Kernel.Form form) {
    List<Object> key = List.of(program.identity(), lanes, width, form);
    return kernels.computeIfAbsent(key, absent -> define(program, lanes, width, form)).get();
  }

  private Supplier<Kernel> define(Program program, int lanes, int width, Kernel.Form form) {
    Optional<RerolledProgram> rerolled = RerolledProgram.of(program);
    if (rerolled.isPresent()) {
      return RerolledKernel.define(
          rerolled.get(), lanes, template -> compile(template, lanes, width, form));
    }
    KernelWriter.Compiled code = compile(program, lanes, width, form);
    return () -> code.factory().apply(new double[code.scratchRows() * lanes]);
  }

  private KernelWriter.Compiled compile(Program program, int lanes, int width, Kernel.Form form) {
    return classes.computeIfAbsent(
        List.of(program.identity(), lanes, width, form),
        absent -> KernelWriter.compile(program, lanes, width, form));
  }

  /** Returns the number of classes generated so far. */
  public int classCount() {
    return classes.size();
  }

  /** Returns why vector kernels cannot run or would be slow here, if so. */
  public static Optional<String> vectorObstacle() {
    return VectorSupport.OBSTACLE;
  }

  /** Returns the number of doubles in a vector, or 0 without the Vector API. */
  public static int vectorLength() {
    return VectorSupport.LENGTH;
  }
}
