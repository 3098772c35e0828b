package lagwise.validation.internal.checks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import lagwise.files.ModelFiles;
import lagwise.io.TableOptions;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Vectors;
import lagwise.solver.internal.method.Scheme;
import lagwise.validation.Check;
import org.hipparchus.stat.regression.SimpleRegression;

/** Checks the solver on {@code .problem} files: error, same bits, order and proportionality. */
public final class ProblemSuite implements Suite {
  private static final double ORDER_SLACK = 0.3;
  private static final int HALVINGS = 2;
  private static final double SLOPE_SLACK = 0.3;
  private static final int LOOSEST_DIGITS = 3;
  private static final int TIGHTEST_DIGITS = 11;

  private final Function<Method, Scheme.Factory> methods;

  /** Creates the suite; the methods are a parameter so that tests can show it catches faults. */
  public ProblemSuite(Function<Method, Scheme.Factory> methods) {
    this.methods = methods;
  }

  @Override
  public List<Supplier<List<Check>>> tasks(Path folder) {
    // Problems that share a model share its compiled kernels too.
    Map<Path, Model> models = new HashMap<>();
    List<Supplier<List<Check>>> tasks = new ArrayList<>();
    for (Path file : files(folder)) {
      Problem problem =
          ProblemReader.read(
              file,
              name ->
                  models.computeIfAbsent(
                      file.resolveSibling(name),
                      absent ->
                          ModelFiles.load(
                              name, file.resolveSibling(""), TableOptions.DETECT, warning -> {})));
      problem.methods().forEach(settings -> tasks.add(() -> errors(problem, settings)));
      problem.orders().forEach(settings -> tasks.add(() -> List.of(order(problem, settings))));
      problem.proportional().forEach(method -> tasks.add(() -> List.of(slope(problem, method))));
    }
    return tasks;
  }

  private static List<Path> files(Path folder) {
    if (!Files.exists(folder)) {
      throw new BadInputException(folder + ": no such file or folder");
    }
    try (Stream<Path> all = Files.walk(folder)) {
      List<Path> files =
          all.filter(file -> file.toString().endsWith(ProblemReader.EXTENSION)).sorted().toList();
      if (files.isEmpty()) {
        throw new BadInputException(
            folder + ": there is no " + ProblemReader.EXTENSION + " file here");
      }
      return files;
    } catch (IOException | UncheckedIOException e) {
      throw new BadInputException(folder + ": cannot be listed: " + e.getMessage());
    }
  }

  private List<Check> errors(Problem problem, SolverSettings settings) {
    String method = settings.method().label();
    Trial scalar = trial(problem, settings);
    Check plain = error(problem, method + " scalar", scalar.error(), scalar.worst());
    Trial vector =
        new Trial(problem, settings.withVectors(Vectors.ON), methods.apply(settings.method()));
    Optional<String> obstacle = vector.report().whyPlain();
    if (obstacle.isPresent()) {
      return List.of(
          plain, Suite.skipped(problem.name(), "error", method + " vector", obstacle.get()));
    }
    return List.of(
        plain,
        vector.hasSameBitsAs(scalar)
            ? error(problem, method + " vector", vector.error(), vector.worst())
            : error(
                problem, method + " vector", Double.NaN, "the bits differ from the scalar path's"));
  }

  private static Check error(Problem problem, String variant, double error, String note) {
    return Suite.within(problem.name(), "error", variant, error, 0, problem.tolerance(), note);
  }

  private Check order(Problem problem, SolverSettings settings) {
    SimpleRegression line = new SimpleRegression();
    for (int halving = 0; halving <= HALVINGS; halving++) {
      double step = Math.scalb(settings.step().orElseThrow(), -halving);
      line.addData(Math.log(step), Math.log(trial(problem, settings.withStep(step)).error()));
    }
    Method method = settings.method();
    return near(problem, "order", method, line.getSlope(), method.order(), ORDER_SLACK);
  }

  private Check slope(Problem problem, Method method) {
    SimpleRegression line = new SimpleRegression();
    for (int digits = LOOSEST_DIGITS; digits <= TIGHTEST_DIGITS; digits++) {
      double rtol = Double.parseDouble("1e-" + digits);
      SolverSettings settings =
          SolverSettings.defaults().withMethod(method).withRtol(rtol).withAtol(rtol / 1000);
      line.addData(Math.log(rtol), Math.log(trial(problem, settings).error()));
    }
    return near(problem, "slope", method, line.getSlope(), 1, SLOPE_SLACK);
  }

  private static Check near(
      Problem problem,
      String quantity,
      Method method,
      double measured,
      double ideal,
      double slack) {
    return Suite.within(
        problem.name(), quantity, method.label(), measured, ideal - slack, ideal + slack, "");
  }

  private Trial trial(Problem problem, SolverSettings settings) {
    return new Trial(problem, settings.withVectors(Vectors.OFF), methods.apply(settings.method()));
  }
}
