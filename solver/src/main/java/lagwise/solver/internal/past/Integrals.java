package lagwise.solver.internal.past;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/** A model's integrals over the past. It keeps their approximations in step with the history. */
final class Integrals {
  /** A step of at most this many times the resolution of the time is never rejected. */
  private static final int MIN_STEP_IN_RESOLUTIONS = 128;

  /** A step is rejected only if it must shrink to this fraction or less. */
  private static final double MIN_REDUCTION = 0.99;

  /** The integral of a kernel times a signal, each as in {@link Integrand.Term}. */
  record Request(Expr kernel, Expr signal, AgeRange range) {}

  private final Rows rows;
  private final Tile tile;
  private final SegmentRing ring;
  private final Map<Request, Convolution> terms = new LinkedHashMap<>();
  private final Approximation[] approximations;
  private final SignalApproximation[] signals;
  private final Convolution[] guarded;

  Integrals(Rows rows, SegmentRing ring, OverlapIteration overlap, Variable maxDelay, Lags lags) {
    this.rows = rows;
    this.ring = ring;
    tile = rows.tile;
    Map<List<Object>, KernelApproximation> byKernel = new LinkedHashMap<>();
    Map<List<Object>, SignalApproximation> bySignal = new LinkedHashMap<>();
    lags.integrals.forEach(
        (term, result) -> {
          KernelApproximation kernel =
              byKernel.computeIfAbsent(
                  List.of(term.kernel, term.range),
                  absent -> new KernelApproximation(rows, ring, overlap, term.kernel, term.range));
          SignalApproximation signal =
              term.signal.equals(Constant.ONE)
                  ? null
                  : bySignal.computeIfAbsent(
                      List.of(term.signal, term.range),
                      absent ->
                          new SignalApproximation(rows, ring, overlap, term.signal, term.range));
          terms.put(term, new Convolution(kernel, signal, result, overlap, maxDelay));
        });
    signals = bySignal.values().toArray(new SignalApproximation[0]);
    approximations =
        Stream.concat(byKernel.values().stream(), bySignal.values().stream())
            .toArray(Approximation[]::new);
    guarded =
        lags.guarded.stream()
            .filter(any -> !rows.fixedStep)
            .map(terms::get)
            .toArray(Convolution[]::new);
  }

  /** Returns the terms whose rows are among these nodes, and adds the nodes that those read. */
  List<Convolution> usedBy(Set<Expr> nodes) {
    List<Convolution> used = new ArrayList<>();
    terms.forEach(
        (request, term) -> {
          if (nodes.contains(term.result)) {
            used.add(term);
            nodes.addAll(term.kernel.factor.inputs);
          }
        });
    return used;
  }

  /** Forgets a lane's past, which now ends at its present time. */
  void forget(int lane) {
    for (Approximation one : approximations) {
      one.forget(lane);
    }
    cutBack(lane);
  }

  /** Ends a lane's past at its present time. */
  void cutBack(int lane) {
    for (SignalApproximation signal : signals) {
      signal.endAt(lane, tile.get(rows.time, lane));
    }
  }

  void reset() {
    Arrays.stream(approximations).forEach(Approximation::reset);
  }

  void beginStep(int lanes) {
    for (int rest = signals.length == 0 ? 0 : lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      for (SignalApproximation signal : signals) {
        signal.beginStep(lane, tile.get(rows.end, lane));
      }
      for (Convolution term : guarded) {
        term.beginStep(lane);
      }
    }
  }

  /** Takes in these lanes' steps, and returns them less those that may have missed a pulse. */
  int review(int lanes) {
    int accepted = lanes;
    for (int rest = signals.length == 0 ? 0 : lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      if (ring.states.length > 0) {
        ring.writeProvisional(lane);
      }
      for (SignalApproximation signal : signals) {
        signal.accept(lane);
      }
      double step = tile.get(rows.step, lane);
      double longest = step;
      for (Convolution term : guarded) {
        longest = Math.min(longest, term.longestStep(lane));
      }
      longest =
          Math.max(longest, MIN_STEP_IN_RESOLUTIONS * rows.resolution(tile.get(rows.end, lane)));
      if (longest < MIN_REDUCTION * step) {
        rows.steps.reject(lane, longest);
        cutBack(lane);
        accepted &= ~Lanes.of(lane);
      }
    }
    return accepted;
  }
}
