package lagwise.analysis.stability.internal.scans;

import static lagwise.analysis.stability.internal.equilibria.EquilibriumSearch.thoroughStarts;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.TreeSet;
import lagwise.analysis.stability.Crossing;
import lagwise.analysis.stability.Crossings;
import lagwise.analysis.stability.internal.equations.DifferentiableEquations;
import lagwise.analysis.stability.internal.equations.HigherDerivatives;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSelector;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSolver;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import org.jspecify.annotations.Nullable;

/** Finds the branches of the chosen equilibrium in a parameter's range, and their bifurcations. */
public final class ParameterScan {
  private static final int SEEDS = 32;
  private static final double RESOLUTION = 1e-7;

  /** Multipliers are less exact than roots, so their change shows only over a longer step. */
  private static final double PERIODIC_RESOLUTION = 1e-5;

  final DifferentiableEquations equations;
  public final EquilibriumSelector selector;
  public final double from;
  public final double to;
  public final int input;
  private final VariedInputs varied;
  private final List<EquilibriumBranch> branches = new ArrayList<>();
  private final Findings findings = new Findings();

  private @Nullable HigherDerivatives higherDerivatives;

  public ParameterScan(
      DifferentiableEquations equations,
      EquilibriumSelector selector,
      int input,
      double from,
      double to) {
    this.equations = equations;
    this.selector = selector;
    this.input = input;
    this.from = from;
    this.to = to;
    varied = new VariedInputs(equations, new VariedInputs.Range(input, from, to));
  }

  public ParameterScan with(EquilibriumSelector other) {
    return new ParameterScan(equations, other, input, from, to);
  }

  /** Builds the second and third derivatives only once a bifurcation needs them. */
  public HigherDerivatives higherDerivatives() {
    if (higherDerivatives == null) {
      higherDerivatives = new HigherDerivatives(equations);
    }
    return higherDerivatives;
  }

  public EquilibriumSolver solverAt(double value) {
    return varied.persistentSolverAt(value);
  }

  public Message describe(double value) {
    return Message.of("{parameter} = {value:7}", equations.definition.inputName(input), value);
  }

  /** Returns the model's own value if that is inside the range, and else the middle. */
  public double referenceValue() {
    double modelValue = equations.definition.inputValues()[input];
    return modelValue > from && modelValue < to ? modelValue : (from + to) / 2;
  }

  double minStep(double value) {
    double range = to - from;
    return Math.max(
        4 * Math.ulp(value),
        (equations.isPeriodic() ? PERIODIC_RESOLUTION : RESOLUTION)
            * Math.min(range, Math.max(Math.abs(value), 1e-5 * range)));
  }

  public Crossings run() {
    seed(referenceValue());
    boolean mayReturn =
        selector.kind() == EquilibriumSelector.Kind.ENDEMIC
            || selector.kind() == EquilibriumSelector.Kind.DISEASE_FREE;
    for (int i = 0; i < SEEDS && (mayReturn || branches.isEmpty()); i++) {
      seed(from + (to - from) * (i + 0.5) / SEEDS);
    }
    if (selector.kind() == EquilibriumSelector.Kind.ENDEMIC
        && branches.stream().noneMatch(branch -> branch.low == from && branch.high == to)) {
      seedWhereInfectionInvades();
    }
    if (branches.isEmpty()) {
      throw selector.notFound(equations, Message.of(" from {} to {to:7}", describe(from), to));
    }
    return report();
  }

  /** Seeds between the disease-free state's bifurcations, which bracket narrow endemic branches. */
  private void seedWhereInfectionInvades() {
    ParameterScan diseaseFree = with(EquilibriumSelector.DISEASE_FREE);
    diseaseFree.seed((from + to) / 2);
    double last = from;
    for (Crossing crossing : diseaseFree.report().list()) {
      seed((last + crossing.value()) / 2);
      last = crossing.value();
    }
    seed((last + to) / 2);
  }

  private void seed(double wanted) {
    // A quantity conserved at this value only gives a continuum of equilibria, so step aside.
    boolean isSpecial =
        varied.solverAt(wanted).conserved.size() > solverAt(wanted).conserved.size();
    double value = isSpecial ? wanted + (to - wanted) / 1024 : wanted;
    if (branches.stream().anyMatch(branch -> value >= branch.low && value <= branch.high)) {
      return;
    }
    if (branches.isEmpty()) {
      selector.find(solverAt(value)).ifPresent(state -> addFirstBranch(value, state));
      return;
    }
    List<double[]> found =
        selector.candidates(solverAt(value), List.of(), thoroughStarts(equations) / 8);
    if (found.size() == 1) {
      branches.add(new EquilibriumBranch(this, value, found.get(0)));
    } else if (found.size() > 1) {
      String template = "other such equilibria exist at {}; follow them with {}";
      findings.warn(Code.SEVERAL_EQUILIBRIA, template, describe(value), Setting.NEAR);
    }
  }

  private void addFirstBranch(double value, double[] state) {
    branches.add(new EquilibriumBranch(this, value, state));
    if (selector.kind() == EquilibriumSelector.Kind.NEAR) {
      String shown = equations.describe(state) + (state.length > 8 ? ",..." : "");
      findings.note("the nearest equilibrium is {equilibrium} at {}", shown, describe(value));
    }
  }

  private Crossings report() {
    branches.sort(Comparator.comparingDouble(branch -> branch.low));
    List<Crossing> crossings = new ArrayList<>();
    List<Crossings.Point> path = new ArrayList<>();
    for (int i = 0; i < branches.size(); i++) {
      EquilibriumBranch branch = branches.get(i);
      for (BranchPoint point : branch.points) {
        path.add(new Crossings.Point(i, point.value(), point.roots().equilibrium()));
      }
      crossings.addAll(branch.crossings);
      describeIntervals(branch);
      findings.addAll(branch.findings);
    }
    crossings.sort(Comparator.comparingDouble(Crossing::value));
    List<String> warnings = equations.snapshot.withTimeWarnings(findings.warnings(), input);
    return new Crossings(List.copyOf(crossings), List.copyOf(path), findings.notes(), warnings);
  }

  private void describeIntervals(EquilibriumBranch branch) {
    TreeSet<Double> ends = new TreeSet<>(List.of(branch.low, branch.high));
    branch.crossings.forEach(crossing -> ends.add(crossing.value()));
    double low = branch.low;
    for (double high : ends.tailSet(low, false)) {
      double middle = (low + high) / 2;
      Comparator<BranchPoint> byDistance =
          Comparator.comparingDouble(p -> Math.abs(p.value() - middle));
      BranchPoint inside = Collections.min(branch.points, byDistance);
      String verdict = inside.roots().equilibrium().verdict().name().toLowerCase(Locale.ROOT);
      findings.note("{verdict} from {} to {to:7}", verdict, describe(low), high);
      low = high;
    }
  }
}
