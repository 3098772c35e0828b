package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import lagwise.analysis.stability.Cycle;
import lagwise.analysis.stability.Cycles;
import lagwise.analysis.stability.internal.equations.DifferentiableEquations;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.equilibria.Choice;
import lagwise.analysis.stability.internal.equilibria.Newton;
import lagwise.analysis.stability.internal.equilibria.Search;
import lagwise.analysis.stability.internal.scans.Scan;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;
import lagwise.solver.spi.system.DelaySystem;

/** Finds where orbits start, from Hopf points or by simulation, and gathers their branches. */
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
    if (equations.lags.hasSpreads()) {
      throw refusal(equations, "it has a distributed delay or an integral over the past");
    }
    if (!system.events().isEmpty()) {
      throw refusal(equations, "it has events");
    }
    if (Exprs.postOrder(
            Delays.pushDown(system.derivatives(), variable -> false), node -> node.is(Op.PAST))
        .contains(Variable.TIME)) {
      throw refusal(equations, "its equations depend on t or on an input table");
    }
    if (equations.size > MAX_STATES) {
      throw refusal(equations, "it has more than " + MAX_STATES + " states");
    }
    if (span.isPresent() && !(span.getAsDouble() > 0 && Double.isFinite(span.getAsDouble()))) {
      throw new BadInputException("the time to settle must be positive and finite");
    }
  }

  static BadInputException refusal(DifferentiableEquations equations, String why) {
    return new BadInputException(
        Message.of(
            "the cycles of {model} cannot be computed because {}; simulate it with {}",
            equations.definition.checked().source().name(),
            why,
            Setting.ORBITS));
  }

  /** The constructor has refused every other way in which a model can change with time. */
  private void refuseChangingDelay(int... varied) {
    if (!equations.snapshot.warnings(varied).isEmpty()) {
      throw refusal(equations, "a delay keeps changing with t");
    }
  }

  public Cycle single() {
    refuseChangingDelay();
    Newton model = new Newton(new VectorField(equations, Map.of()));
    try {
      return Settling.orbit(
              new Family(value -> model, 0, 1), 0.5, equations.definition.model(), span)
          .cycle(false);
    } catch (ComputationException none) {
      throw notFound(Message.from(none));
    }
  }

  public Cycles branches(Choice choice, int input, double from, double to) {
    refuseChangingDelay(input);
    Scan scan = new Scan(equations, choice, input, from, to);
    Diagram diagram = new Diagram(scan);
    for (Choice one : each(choice, scan)) {
      try {
        diagram.addEquilibrium(new Scan(equations, one, input, from, to).run());
      } catch (ComputationException none) {
        if (choice.kind() != Choice.Kind.ONLY) {
          throw none;
        }
      }
    }
    // Stable orbits may belong to a branch that no Hopf point inside the range leads to.
    String name = equations.definition.inputName(input);
    List<Message> reasons = new ArrayList<>();
    for (double value : new double[] {scan.home(), to, from}) {
      if (!diagram.hasStableOrbit()) {
        Model model = equations.definition.with(name, value).model();
        try {
          diagram.addSettled(Settling.orbit(diagram.family, value, model, span));
        } catch (ComputationException none) {
          reasons.add(Message.of("at {}, {}", scan.place(value), Message.from(none)));
        }
      }
    }
    Cycles cycles = diagram.result();
    if (cycles.points().isEmpty()) {
      throw notFound(
          Message.of(
              "the range has no Hopf point at which stability changes, and none of {} simulations led to an orbit; {}",
              reasons.size(),
              reasons.get(0)));
    }
    return cycles;
  }

  /** Without a choice, every equilibrium is searched for Hopf points. */
  private List<Choice> each(Choice choice, Scan scan) {
    List<double[]> all =
        choice.kind() == Choice.Kind.ONLY
            ? choice.candidates(
                scan.newton(scan.home()), List.of(), Search.thorough(equations.size))
            : List.of();
    List<Choice> choices = new ArrayList<>();
    for (double[] state : all) {
      Map<Integer, Double> target = new TreeMap<>();
      Arrays.stream(state).forEach(x -> target.put(target.size(), x));
      choices.add(new Choice(Choice.Kind.NEAR, target));
    }
    BadInputException.require(
        all.size() <= MAX_EQUILIBRIA,
        "there are {count} equilibria; choose one with {}",
        all.size(),
        Setting.NEAR);
    return all.size() > 1 ? choices : List.of(choice);
  }

  private ComputationException notFound(Message why) {
    return equations.notFound(Message.of("no periodic orbit was found: {}", why));
  }
}
