package lagwise.validation.internal.checks;

import static lagwise.solver.BadInputException.require;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import lagwise.io.TableOptions;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Vectors;
import lagwise.solver.spi.run.Job;
import lagwise.validation.Check;
import lagwise.validation.StandardProblem;
import org.hipparchus.stat.regression.SimpleRegression;

/**
 * Checks the solver on {@code .problem} files: the error, equal bits on the scalar and the vector
 * path, the order of convergence, and tolerance proportionality.
 */
public final class ProblemSuite {

  private static final int HALVINGS = 2;
  private static final double SLOPE_MARGIN = 0.3;
  private static final int MIN_RTOL_DIGITS = 3;
  private static final int MAX_RTOL_DIGITS = 11;

  private final UnaryOperator<Job> fault;

  /** Takes a change to each job, through which tests show that a faulty method is caught. */
  public ProblemSuite(UnaryOperator<Job> fault) {
    this.fault = fault;
  }

  /** Reads the files, refusing bad ones, and returns tasks that may run on any thread. */
  public List<Supplier<List<Check>>> tasks(Path folder, TableOptions options) {
    Map<Path, Model> models = new HashMap<>();
    List<Supplier<List<Check>>> tasks = new ArrayList<>();
    for (Path file : files(folder)) {
      Problem problem = new Problem(file, options, models);
      problem.methods.forEach(settings -> tasks.add(() -> errors(problem, settings)));
      problem.orders.forEach(settings -> tasks.add(() -> List.of(order(problem, settings))));
      for (Method method : problem.proportional) {
        tasks.add(() -> List.of(proportionality(problem, method)));
      }
    }
    return tasks;
  }

  /** Reads the standard test set, in which every state is known at every time. */
  public static List<StandardProblem> standard(Path folder) {
    Map<Path, Model> models = new HashMap<>();
    return files(folder).stream()
        .map(file -> new Problem(file, TableOptions.DETECT, models).asStandard())
        .toList();
  }

  private static List<Path> files(Path folder) {
    require(Files.exists(folder), folder + ": no such file or folder");
    try (Stream<Path> all = Files.walk(folder)) {
      List<Path> files =
          all.filter(file -> file.toString().endsWith(Problem.EXTENSION)).sorted().toList();
      require(!files.isEmpty(), folder + ": there is no " + Problem.EXTENSION + " file here");
      return files;
    } catch (IOException | UncheckedIOException e) {
      throw new BadInputException(folder + ": cannot be listed: " + e.getMessage());
    }
  }

  private List<Check> errors(Problem problem, SolverSettings settings) {
    ProblemRun scalar = runScalar(problem, settings);
    ProblemRun vector = new ProblemRun(problem, settings.withVectors(Vectors.ON), fault);
    Check ofScalar =
        error(problem, settings.method().label() + " scalar", scalar.error, scalar.worst);
    String variant = settings.method().label() + " vector";
    Optional<String> whyNoVectors = vector.report.whyPlain();
    if (whyNoVectors.isPresent()) {
      return List.of(ofScalar, Checks.skipped(problem.name, variant, whyNoVectors.get()));
    }
    boolean isSame = vector.hasSameBitsAs(scalar);
    String note = isSame ? vector.worst : "the bits differ from the scalar path's";
    return List.of(ofScalar, error(problem, variant, isSame ? vector.error : Double.NaN, note));
  }

  private static Check error(Problem problem, String variant, double error, String note) {
    return Checks.error(problem.name, variant, error, problem.tolerance, note);
  }

  /** The slope of log error against log step must be the method's order. */
  private Check order(Problem problem, SolverSettings settings) {
    SimpleRegression line = new SimpleRegression();
    for (int halving = 0; halving <= HALVINGS; halving++) {
      double step = Math.scalb(settings.step().orElseThrow(), -halving);
      line.addData(Math.log(step), Math.log(runScalar(problem, settings.withStep(step)).error));
    }
    return slope(problem, "order", settings.method(), line, settings.method().order());
  }

  /** The slope of log error against log rtol must be 1. */
  private Check proportionality(Problem problem, Method method) {
    SimpleRegression line = new SimpleRegression();
    for (int digits = MIN_RTOL_DIGITS; digits <= MAX_RTOL_DIGITS; digits++) {
      double rtol = Double.parseDouble("1e-" + digits);
      SolverSettings settings =
          SolverSettings.defaults().withMethod(method).withRtol(rtol).withAtol(rtol / 1000);
      line.addData(Math.log(rtol), Math.log(runScalar(problem, settings).error));
    }
    return slope(problem, "slope", method, line, 1);
  }

  private static Check slope(
      Problem problem, String name, Method method, SimpleRegression line, double expected) {
    double low = expected - SLOPE_MARGIN;
    double high = expected + SLOPE_MARGIN;
    return Checks.within(problem.name, name, method.label(), line.getSlope(), low, high, "");
  }

  private ProblemRun runScalar(Problem problem, SolverSettings settings) {
    return new ProblemRun(problem, settings.withVectors(Vectors.OFF), fault);
  }
}
