package lagwise.solver.internal.system;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Observations;
import lagwise.solver.spi.system.TimeResolution;

/**
 * Selects, from a member's own inputs, the {@link LinearChain}s that replace a system's
 * gamma-distributed delays. It replaces all or none, since one remaining integral over the past
 * would cost more than the chains save.
 */
public final class ChainSelector {
  /** Each combination of chains is compiled anew, so few shapes may be parameters. */
  private static final int MAX_FREE_SHAPES = 3;

  private static final int MAX_STATES = 100_000;

  /** A chain with a state that is this much faster than its stages is stiff. */
  private static final double STIFF_RATE = 100;

  /** Above this rate times the span, explicit steps would cost more than the integrals do. */
  private static final double MAX_EXPLICIT_WORK = 60_000;

  /** A fixed step must be at most this fraction of a stage's mean. */
  private static final double LONGEST_STEP = 0.5;

  /** Steps must be able to follow the fastest state, so its time scale is this many resolutions. */
  private static final double MIN_RESOLUTIONS = 1000;

  private final InputValues inputs;
  private final List<GammaMean> means;
  private final Interpreter distributions;

  private ChainSelector(InputValues inputs, List<GammaMean> means) {
    this.inputs = inputs;
    this.means = means;
    distributions =
        inputs.interpreter(
            means.stream()
                .flatMap(mean -> Stream.of(mean.constantHistory(), mean.shape(), mean.scale()))
                .toList());
  }

  /** Returns a selector, if chains can replace all distributed delays in the derivatives. */
  public static Optional<ChainSelector> of(Equations equations) {
    DelaySystem system = equations.system;
    if (!equations.integrates
        || system.javaRhs().isPresent()
        || system.events().stream().anyMatch(event -> event.tangents().isPresent())) {
      return Optional.empty();
    }
    List<GammaMean> means = new ArrayList<>();
    for (Expr node : Exprs.postOrder(system.derivatives())) {
      if (Delays.isDistributed(node)) {
        Optional<GammaMean> mean = GammaMean.of(node, system, equations.inputs);
        if (mean.isEmpty()) {
          return Optional.empty();
        }
        means.add(mean.get());
      }
    }
    Stream<Expr> shapes = means.stream().map(GammaMean::shape).distinct();
    long freeShapes = shapes.filter(shape -> !(shape instanceof Constant)).count();
    return means.isEmpty() || freeShapes > MAX_FREE_SHAPES
        ? Optional.empty()
        : Optional.of(new ChainSelector(equations.inputs, means));
  }

  /**
   * Returns a member's chains, or none if it needs the integrals.
   *
   * @param values the member's, as {@link InputValues#given} lays them out
   */
  public List<LinearChain> choose(double[] values, SolverSettings settings, Times span) {
    double[] found = distributions.evaluate(values);
    List<LinearChain> chains = new ArrayList<>(means.size());
    int states = 0;
    for (int at = 0; at < found.length; at += 3) {
      Optional<LinearChain> chain = chain(found[at + 1], found[at + 2], settings, span);
      if (found[at] != 1 || chain.isEmpty()) {
        return List.of();
      }
      chains.add(chain.get());
      states += chain.get().size();
    }
    return states <= MAX_STATES ? chains : List.of();
  }

  /** Returns whether a member with these chains is sure to prove stiff. */
  public static boolean areStiff(List<LinearChain> chains) {
    for (LinearChain chain : chains) {
      if (chain.fastestRate() > STIFF_RATE) {
        return true;
      }
    }
    return false;
  }

  /** Returns the equations with these chains in place of the gamma-distributed delays. */
  public Equations rewrite(
      DelaySystem system, Observations observations, List<LinearChain> chains) {
    Map<GammaMean, LinearChain> chosen = new LinkedHashMap<>();
    for (int i = 0; i < means.size(); i++) {
      chosen.put(means.get(i), chains.get(i));
    }
    return new Equations(system, observations, inputs, chosen);
  }

  private static Optional<LinearChain> chain(
      double shape, double scale, SolverSettings settings, Times span) {
    if (!(scale > 0 && Double.isFinite(scale))) {
      return Optional.empty();
    }
    if (settings.step().isPresent()) {
      return settings.step().getAsDouble() <= LONGEST_STEP * scale
          ? LinearChain.exact(shape)
          : Optional.empty();
    }
    Optional<LinearChain> chain = LinearChain.within(shape, settings.rtol());
    boolean explicit = !settings.switchesWhenStiff() && settings.method() != Method.STIFF;
    double shortest =
        Math.max(
            MIN_RESOLUTIONS * TimeResolution.at(span.until(), span.from()),
            explicit ? (span.until() - span.from()) / MAX_EXPLICIT_WORK : 0);
    return chain.filter(found -> found.fastestRate() * shortest <= scale);
  }
}
