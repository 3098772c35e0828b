package lagwise.models.spi;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.spi.run.Engine;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Observations;

/** A least-recently-used cache of one system's engines, and so of their compiled kernels. */
final class EngineCache {
  private static final int CAPACITY = 8;

  private final DelaySystem system;
  private final Map<List<List<Expr>>, Engine> leastRecentFirst =
      new LinkedHashMap<>(CAPACITY, 0.75f, /* accessOrder= */ true);

  EngineCache(DelaySystem system) {
    this.system = system;
  }

  synchronized Engine observing(List<Expr> series, List<Expr> measures) {
    List<List<Expr>> key = List.of(List.copyOf(series), List.copyOf(measures));
    Engine engine =
        leastRecentFirst.computeIfAbsent(
            key, absent -> new Engine(system, new Observations(key.get(0), key.get(1))));
    if (leastRecentFirst.size() > CAPACITY) {
      leastRecentFirst.remove(leastRecentFirst.keySet().iterator().next());
    }
    return engine;
  }
}
