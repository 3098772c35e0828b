package lagwise.analysis.stability.internal.cycles;

import static lagwise.analysis.stability.internal.equilibria.EquilibriumSearch.thoroughStarts;
import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import lagwise.analysis.stability.Cycle;
import lagwise.analysis.stability.Cycles;
import lagwise.analysis.stability.internal.equations.DifferentiableEquations;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSelector;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSolver;
import lagwise.analysis.stability.internal.scans.ParameterScan;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;
import lagwise.solver.spi.system.DelaySystem;

/** Finds starting orbits, at Hopf points or by simulation, and continues their branches. */
public final class CycleSearch {
  private static final int MAX_STATES = 40;
  private static final int MAX_EQUILIBRIA = 8;

  private final DifferentiableEquations equations;
  private final OptionalDouble span;

  /** Refuses a model whose orbits cannot be collocated. */
  public CycleSearch(DifferentiableEquations equations, OptionalDouble span) {
    this.equations = equations;
    this.span = span;
    DelaySystem system = equations.definition.system();
    List<Expr> rhs = Delays.pushDown(system.derivatives(), variable -> false);
    refuseIf(
        equations.lags.hasKernels(), "it has a distributed delay or an integral over the past");
    refuseIf(equations.isPeriodic(), "it is analysed as a forced model, with a period");
    refuseIf(equations.lags.hasVaryingDelay(), "a delay depends on the state");
    refuseIf(!system.events().isEmpty(), "it has events");
    refuseIf(
        Exprs.postOrder(rhs, node -> node.is(Op.PAST)).contains(Variable.TIME),
        "its equations depend on t or on an input table");
    refuseIf(equations.size > MAX_STATES, "it has more than " + MAX_STATES + " states");
    require(
        span.stream().allMatch(length -> length > 0 && Double.isFinite(length)),
        "the time to settle must be positive and finite");
  }

  static BadInputException unsupported(DifferentiableEquations equations, String reason) {
    String template = "the cycles of {model} cannot be computed because {}; simulate it with {}";
    return new BadInputException(
        Message.of(template, equations.definition.name(), reason, Setting.ORBITS));
  }

  private void refuseIf(boolean condition, String reason) {
    if (condition) {
      throw unsupported(equations, reason);
    }
  }

  /** The constructor has refused every other way in which a model can change with time. */
  private void rejectTimeVaryingDelay(int... varied) {
    refuseIf(!equations.snapshot.warnings(varied).isEmpty(), "a delay keeps changing with t");
  }

  public Cycle single() {
    rejectTimeVaryingDelay();
    EquilibriumSolver base = EquilibriumSolver.of(equations, Map.of());
    ParametrisedSystem system = new ParametrisedSystem(value -> base, 0, 1);
    try {
      return OrbitFromSimulation.find(system, 0.5, equations.definition.model(), span)
          .toCycle(false);
    } catch (ComputationException e) {
      throw notFound("{}", Message.from(e));
    }
  }

  public Cycles branches(ParameterScan scan) {
    rejectTimeVaryingDelay(scan.input);
    CycleBranches branches = new CycleBranches(scan);
    for (EquilibriumSelector equilibrium : equilibriumChoices(scan)) {
      try {
        branches.addEquilibrium(scan.with(equilibrium).run());
      } catch (ComputationException e) {
        if (scan.selector.kind() != EquilibriumSelector.Kind.ONLY) {
          throw e;
        }
      }
    }
    // Stable orbits may belong to a branch that no Hopf point inside the range leads to.
    String name = equations.definition.inputName(scan.input);
    List<Message> reasons = new ArrayList<>();
    for (double value : new double[] {scan.referenceValue(), scan.to, scan.from}) {
      if (!branches.hasStableOrbit()) {
        Model base = equations.definition.with(name, value).model();
        try {
          branches.addBranchThrough(OrbitFromSimulation.find(branches.system, value, base, span));
        } catch (ComputationException e) {
          reasons.add(Message.of("at {}, {}", scan.describe(value), Message.from(e)));
        }
      }
    }
    Cycles cycles = branches.result();
    if (cycles.points().isEmpty()) {
      throw notFound(
          "the range has no Hopf point at which stability changes, and none of {}"
              + " simulations led to an orbit; {}",
          reasons.size(),
          reasons.get(0));
    }
    return cycles;
  }

  /** Without a choice, every equilibrium is searched for Hopf points. */
  private List<EquilibriumSelector> equilibriumChoices(ParameterScan scan) {
    EquilibriumSelector selector = scan.selector;
    if (selector.kind() != EquilibriumSelector.Kind.ONLY) {
      return List.of(selector);
    }
    EquilibriumSolver solver = scan.solverAt(scan.referenceValue());
    List<double[]> all = selector.candidates(solver, List.of(), thoroughStarts(equations));
    String template = "there are {count} equilibria; choose one with {}";
    require(all.size() <= MAX_EQUILIBRIA, template, all.size(), Setting.NEAR);
    return all.size() > 1
        ? all.stream().map(EquilibriumSelector::near).toList()
        : List.of(selector);
  }

  private ComputationException notFound(String reason, Object... arguments) {
    return equations.notFound(Message.of("no periodic orbit was found: " + reason, arguments));
  }
}
