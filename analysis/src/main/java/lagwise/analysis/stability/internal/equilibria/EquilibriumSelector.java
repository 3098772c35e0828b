package lagwise.analysis.stability.internal.equilibria;

import static lagwise.analysis.stability.internal.equilibria.EquilibriumSearch.thoroughStarts;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import lagwise.analysis.stability.internal.equations.DifferentiableEquations;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;

/**
 * The user's choice among a model's equilibria.
 *
 * @param target the values of some states, by index, for {@link Kind#NEAR}
 */
public record EquilibriumSelector(Kind kind, Map<Integer, Double> target) {
  public enum Kind {
    ONLY,
    DISEASE_FREE,
    ENDEMIC,
    NEAR
  }

  public static final EquilibriumSelector ONLY = new EquilibriumSelector(Kind.ONLY, Map.of());
  public static final EquilibriumSelector DISEASE_FREE =
      new EquilibriumSelector(Kind.DISEASE_FREE, Map.of());
  public static final EquilibriumSelector ENDEMIC = new EquilibriumSelector(Kind.ENDEMIC, Map.of());

  public static EquilibriumSelector near(double[] state) {
    Map<Integer, Double> target = new TreeMap<>();
    Arrays.stream(state).forEach(x -> target.put(target.size(), x));
    return new EquilibriumSelector(Kind.NEAR, target);
  }

  /** Returns the chosen equilibrium, if it is found. If several fit, that is bad input. */
  public Optional<double[]> find(EquilibriumSolver solver) {
    DifferentiableEquations equations = solver.field.equations;
    List<double[]> matching = candidates(solver, List.of(), thoroughStarts(equations));
    if (matching.size() <= 1) {
      return matching.stream().findFirst();
    }
    String which = kind == Kind.ENDEMIC ? " endemic" : "";
    Message advice =
        Message.of("there are {count}{} equilibria; choose one with ", matching.size(), which);
    if (kind == Kind.ONLY && !equations.infected.isEmpty()) {
      advice = advice.then(Message.of("{} or ", Setting.EQUILIBRIUM));
    }
    for (int i = 0; i < Math.min(4, matching.size()); i++) {
      String state = equations.describe(matching.get(i));
      advice = advice.then(Message.of(i == 0 ? "{} {}" : " or {} {}", Setting.NEAR, state));
    }
    throw new BadInputException(advice);
  }

  public List<double[]> candidates(EquilibriumSolver solver, List<double[]> hints, int starts) {
    if (kind == Kind.DISEASE_FREE) {
      return EquilibriumSearch.diseaseFree(solver).stream().toList();
    }
    List<double[]> guesses = new ArrayList<>(hints);
    if (kind == Kind.NEAR) {
      double[] guess = solver.field.initial.clone();
      target.forEach((state, value) -> guess[state] = value);
      // A point on a continuum of equilibria is only found from a guess close to it.
      Optional<double[]> fromGuess = solver.solve(guess).filter(solver.field::isFeasible);
      if (fromGuess.isPresent() && distance(fromGuess.get()) == 0) {
        return List.of(fromGuess.get()); // No search can find a nearer one.
      }
      fromGuess.ifPresent(guesses::add);
      List<double[]> others = new EquilibriumSearch(solver).run(guesses, starts);
      Stream<double[]> all = Stream.concat(fromGuess.stream(), others.stream());
      return all.min(Comparator.comparingDouble(this::distance)).stream().toList();
    }
    List<double[]> found = new EquilibriumSearch(solver).run(guesses, starts);
    return solver.field.alwaysAtRest(found.stream().filter(x -> accepts(solver.field, x)).toList());
  }

  /** Returns the equilibrium of this kind next to a good guess. */
  public Optional<double[]> continued(EquilibriumSolver solver, double[] guess) {
    List<Integer> fixed = kind == Kind.DISEASE_FREE ? solver.field.equations.infected : List.of();
    return solver.solve(guess, fixed).filter(x -> accepts(solver.field, x));
  }

  public ComputationException notFound(DifferentiableEquations equations, Message where) {
    String template =
        switch (kind) {
          case DISEASE_FREE ->
              "no disease-free equilibrium was found{}; check the 'infected' line, and that"
                  + " nothing infects a population without infection{}";
          case ENDEMIC ->
              "no endemic equilibrium was found{}; there is usually none while R0 < 1. If you"
                  + " know one, give it with {}";
          case ONLY, NEAR ->
              "no equilibrium was found{}; if there is one, give a guess with {} or as the"
                  + " initial values";
        };
    Object advice = kind == Kind.DISEASE_FREE ? Message.EMPTY : Setting.NEAR;
    return equations.notFound(Message.of(template, where, advice));
  }

  private boolean accepts(VectorField field, double[] x) {
    return field.isFeasible(x) && (kind != Kind.ENDEMIC || field.hasInfection(x));
  }

  private double distance(double[] x) {
    return target.entrySet().stream()
        .mapToDouble(entry -> x[entry.getKey()] - entry.getValue())
        .map(gap -> gap * gap)
        .sum();
  }
}
