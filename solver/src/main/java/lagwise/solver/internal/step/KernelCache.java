package lagwise.solver.internal.step;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import lagwise.solver.internal.expr.Variable;
import lagwise.solver.internal.kernel.Kernel;
import lagwise.solver.internal.kernel.KernelCompiler;
import lagwise.solver.internal.kernel.Mover;
import lagwise.solver.internal.kernel.Program;

/** Compiles each program once, so that threads and jobs share the code and its warm-up. */
public final class KernelCache {
  private final KernelCompiler compiler;
  private final Map<List<Object>, Supplier<Kernel>> kernels = new ConcurrentHashMap<>();
  private final Map<List<Object>, Mover> movers = new ConcurrentHashMap<>();

  public KernelCache(KernelCompiler compiler) {
    this.compiler = compiler;
  }

  Kernel kernel(Program program, int lanes, Kernel.Form form) {
    List<Object> key = List.of(program.identity(), lanes, form);
    return kernels.computeIfAbsent(key, absent -> compiler.compile(program, lanes, form)).get();
  }

  Mover mover(Map<Variable, Integer> fields, int lanes, boolean intoTile) {
    List<Object> key = List.of(fields, lanes, intoTile);
    return movers.computeIfAbsent(key, absent -> compiler.mover(fields, lanes, intoTile));
  }
}
