package lagwise.solver.internal.step;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import lagwise.solver.internal.kernel.Kernel;
import lagwise.solver.internal.kernel.KernelCompiler;
import lagwise.solver.internal.kernel.Mover;
import lagwise.solver.internal.kernel.Program;
import lagwise.solver.internal.kernel.Transfer;

/** Compiles each program once, so that threads and jobs share the code and its warm-up. */
public final class KernelCache {
  private final KernelCompiler compiler;
  private final Map<List<Object>, Supplier<Kernel>> kernels = new ConcurrentHashMap<>();
  private final Map<List<Object>, Mover> movers = new ConcurrentHashMap<>();

  public KernelCache(KernelCompiler compiler) {
    this.compiler = compiler;
  }

  int vectorLength() {
    return compiler.vectorBits() / Double.SIZE;
  }

  Kernel kernel(Program program, int lanes, Kernel.Form form) {
    List<Object> key = List.of(program.identity(), lanes, form);
    return kernels.computeIfAbsent(key, absent -> compiler.compile(program, lanes, form)).get();
  }

  Mover mover(Transfer transfer, int lanes) {
    List<Object> key = List.of(transfer, lanes);
    return movers.computeIfAbsent(key, absent -> compiler.compile(transfer, lanes));
  }
}
