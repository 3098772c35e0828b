package lagwise.analysis.stability.internal.scans;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import lagwise.analysis.stability.Crossing;
import lagwise.analysis.stability.Crossings;
import lagwise.analysis.stability.internal.equations.DifferentiableEquations;
import lagwise.analysis.stability.internal.equations.HigherDerivatives;
import lagwise.analysis.stability.internal.equilibria.Choice;
import lagwise.analysis.stability.internal.equilibria.Newton;
import lagwise.analysis.stability.internal.equilibria.Search;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import org.jspecify.annotations.Nullable;

/** Finds the stretches of a range on which the chosen equilibrium exists, and follows each. */
public final class Scan {
  private static final int SEEDS = 32;
  private static final double RESOLUTION = 1e-7;

  final DifferentiableEquations equations;
  final Choice choice;
  public final double from;
  public final double to;
  private final int input;
  private final VariedInputs varied;
  private final List<Branch> branches = new ArrayList<>();
  private final Set<Diagnostic> warnings = new LinkedHashSet<>();

  private @Nullable HigherDerivatives higher;
  private Message chosen = Message.EMPTY;

  public Scan(DifferentiableEquations equations, Choice choice, int input, double from, double to) {
    this.equations = equations;
    this.choice = choice;
    this.input = input;
    this.from = from;
    this.to = to;
    varied = new VariedInputs(equations, new VariedInputs.Range(input, from, to));
  }

  /** Returns the second and third derivatives, for which only a crossing pays. */
  public HigherDerivatives higher() {
    if (higher == null) {
      higher = new HigherDerivatives(equations);
    }
    return higher;
  }

  public Newton newton(double value) {
    return varied.lasting(varied.newton(value));
  }

  public Message place(double value) {
    return Message.of("{parameter} = {value:7}", equations.definition.inputName(input), value);
  }

  /** Returns the model's own value if that is inside the range, and else the middle. */
  public double home() {
    double own = equations.definition.inputValues()[input];
    return own > from && own < to ? own : (from + to) / 2;
  }

  double shortestStep(double value) {
    double range = to - from;
    return Math.max(
        4 * Math.ulp(value), RESOLUTION * Math.min(range, Math.max(Math.abs(value), 1e-5 * range)));
  }

  public Crossings run() {
    seed(home());
    boolean mayReturn =
        choice.kind() == Choice.Kind.ENDEMIC || choice.kind() == Choice.Kind.DISEASE_FREE;
    for (int i = 0; i < SEEDS && (mayReturn || branches.isEmpty()); i++) {
      seed(from + (to - from) * (i + 0.5) / SEEDS);
    }
    if (choice.kind() == Choice.Kind.ENDEMIC && !coversRange()) {
      seedWhereInfectionInvades();
    }
    if (branches.isEmpty()) {
      throw choice.notFound(equations, Message.of(" from {} to {to:7}", place(from), to));
    }
    return report();
  }

  private boolean coversRange() {
    return branches.stream().anyMatch(branch -> branch.low() == from && branch.high() == to);
  }

  /**
   * An endemic stretch may be narrower than the seeds' spacing, but the disease-free state shows
   * it.
   */
  private void seedWhereInfectionInvades() {
    Scan free = new Scan(equations, Choice.of(Choice.Kind.DISEASE_FREE), input, from, to);
    free.seed((from + to) / 2);
    double last = from;
    for (Crossing crossing : free.report().list()) {
      seed((last + crossing.value()) / 2);
      last = crossing.value();
    }
    seed((last + to) / 2);
  }

  private void seed(double wanted) {
    // Where a passing total makes a family of equilibria, few of them lie on a branch.
    boolean isSpecial = varied.newton(wanted).totals.size() > newton(wanted).totals.size();
    double value = isSpecial ? wanted + (to - wanted) / 1024 : wanted;
    if (branches.stream().anyMatch(branch -> value >= branch.low() && value <= branch.high())) {
      return;
    }
    int starts = Search.thorough(equations.size);
    if (branches.isEmpty()) {
      choice
          .find(newton(value), List.of(), starts)
          .ifPresent(
              x -> {
                branches.add(new Branch(this, value, x));
                chosen =
                    Message.of(
                        "{equilibrium}{} at {}",
                        equations.describe(x),
                        x.length > 8 ? ",..." : "",
                        place(value));
              });
      return;
    }
    List<double[]> found = choice.candidates(newton(value), List.of(), starts / 8);
    if (found.size() == 1) {
      branches.add(new Branch(this, value, found.get(0)));
    } else if (found.size() > 1) {
      warnings.add(
          Code.SEVERAL_EQUILIBRIA.of(
              "other such equilibria exist at {}; follow them with {}",
              place(value),
              Setting.NEAR));
    }
  }

  private Crossings report() {
    branches.sort(Comparator.comparingDouble(Branch::low));
    List<Crossing> crossings = new ArrayList<>();
    List<Crossings.Point> path = new ArrayList<>();
    List<Diagnostic> notes = new ArrayList<>();
    if (choice.kind() == Choice.Kind.NEAR) {
      notes.add(Code.NOTE.of("the nearest equilibrium is {}", chosen));
    }
    for (int i = 0; i < branches.size(); i++) {
      Branch branch = branches.get(i);
      for (BranchPoint point : branch.points) {
        path.add(new Crossings.Point(i, point.value(), point.roots().equilibrium()));
      }
      crossings.addAll(branch.crossings);
      describeStretches(branch, notes);
      notes.addAll(branch.notes);
      warnings.addAll(branch.warnings);
    }
    crossings.sort(Comparator.comparingDouble(Crossing::value));
    return new Crossings(
        List.copyOf(crossings),
        List.copyOf(path),
        Diagnostic.texts(notes),
        equations.snapshot.warningsBefore(warnings, input));
  }

  private void describeStretches(Branch branch, List<Diagnostic> notes) {
    TreeSet<Double> ends = new TreeSet<>(List.of(branch.low(), branch.high()));
    branch.crossings.forEach(crossing -> ends.add(crossing.value()));
    double low = branch.low();
    for (double high : ends.tailSet(low, false)) {
      double middle = (low + high) / 2;
      BranchPoint inside =
          Collections.min(
              branch.points, Comparator.comparingDouble(s -> Math.abs(s.value() - middle)));
      String verdict = inside.roots().equilibrium().verdict().name().toLowerCase(Locale.ROOT);
      notes.add(Code.NOTE.of("{verdict} from {} to {to:7}", verdict, place(low), high));
      low = high;
    }
  }
}
