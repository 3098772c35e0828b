package lagwise.analysis.stability.internal.equilibria;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import lagwise.analysis.stability.internal.equations.DifferentiableEquations;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;

/**
 * Which equilibrium is meant.
 *
 * @param target the values of some states, by index, for {@link Kind#NEAR}
 */
public record Choice(Kind kind, Map<Integer, Double> target) {
  public enum Kind {
    ONLY,
    DISEASE_FREE,
    ENDEMIC,
    NEAR
  }

  public static Choice of(Kind kind) {
    return new Choice(kind, Map.of());
  }

  /**
   * Returns the chosen equilibrium, if it is found.
   *
   * @throws BadInputException if several fit
   */
  public Optional<double[]> find(Newton newton, List<double[]> hints, int starts) {
    List<double[]> fitting = candidates(newton, hints, starts);
    if (fitting.size() > 1) {
      List<Message> options = new ArrayList<>();
      if (kind == Kind.ONLY && !newton.field.equations.infected.isEmpty()) {
        options.add(Message.of("{}", Setting.EQUILIBRIUM));
      }
      fitting.stream()
          .limit(4)
          .forEach(
              x ->
                  options.add(
                      Message.of("{} {}", Setting.NEAR, newton.field.equations.describe(x))));
      throw new BadInputException(
          Message.of(
              "there are {count}{} equilibria; choose one with {}",
              fitting.size(),
              kind == Kind.ENDEMIC ? " endemic" : "",
              options.stream().reduce((a, b) -> Message.of("{} or {}", a, b)).orElseThrow()));
    }
    return fitting.stream().findFirst();
  }

  public List<double[]> candidates(Newton newton, List<double[]> hints, int starts) {
    if (kind == Kind.DISEASE_FREE) {
      return Search.diseaseFree(newton).stream().toList();
    }
    List<double[]> guesses = new ArrayList<>(hints);
    if (kind == Kind.NEAR) {
      double[] guess = newton.field.initial.clone();
      target.forEach((state, value) -> guess[state] = value);
      // A member of a family of equilibria is only found from its own neighbourhood.
      Optional<double[]> own = newton.from(guess).filter(newton.field::isAllowed);
      if (own.isPresent() && distance(own.get()) == 0) {
        return List.of(own.get()); // No search can find a nearer one.
      }
      own.ifPresent(guesses::add);
      List<double[]> others = new Search(newton).run(guesses, starts);
      return Stream.concat(own.stream(), others.stream())
          .min(Comparator.comparingDouble(this::distance))
          .stream()
          .toList();
    }
    return new Search(newton)
        .run(guesses, starts).stream().filter(x -> admits(newton.field, x)).toList();
  }

  /** Returns the equilibrium of this kind next to a good guess. */
  public Optional<double[]> continued(Newton newton, double[] guess) {
    List<Integer> held = kind == Kind.DISEASE_FREE ? newton.field.equations.infected : List.of();
    return newton.from(guess, held).filter(x -> admits(newton.field, x));
  }

  public ComputationException notFound(DifferentiableEquations equations, Message where) {
    return equations.notFound(
        switch (kind) {
          case DISEASE_FREE ->
              Message.of(
                  "no disease-free equilibrium was found{}; check the 'infected' line, and that"
                      + " nothing infects a population without infection",
                  where);
          case ENDEMIC ->
              Message.of(
                  "no endemic equilibrium was found{}; there is usually none while R0 < 1. If you"
                      + " know one, give it with {}",
                  where,
                  Setting.NEAR);
          case ONLY, NEAR ->
              Message.of(
                  "no equilibrium was found{}; if there is one, give a guess with {} or as the"
                      + " initial values",
                  where,
                  Setting.NEAR);
        });
  }

  private boolean admits(VectorField field, double[] x) {
    return field.isAllowed(x) && (kind != Kind.ENDEMIC || field.hasInfection(x));
  }

  private double distance(double[] x) {
    return target.entrySet().stream()
        .mapToDouble(entry -> x[entry.getKey()] - entry.getValue())
        .map(gap -> gap * gap)
        .sum();
  }
}
