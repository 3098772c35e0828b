package lagwise.validation;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import lagwise.io.TableOptions;
import lagwise.validation.internal.ReferenceData;
import lagwise.validation.internal.checks.CycleSuite;
import lagwise.validation.internal.checks.JunitXml;
import lagwise.validation.internal.checks.LyapunovSuite;
import lagwise.validation.internal.checks.NoiseSuite;
import lagwise.validation.internal.checks.ProblemSuite;
import lagwise.validation.internal.checks.StabilitySuite;

/**
 * Checks Lagwise against problems whose answers are known.
 *
 * <pre>{@code
 * List<Check> checks = Validation.run(Path.of("examples/problems"));
 * boolean passed = checks.stream().noneMatch(check -> check.result() == Check.Result.FAIL);
 * }</pre>
 */
public final class Validation {

  private Validation() {}

  /** Runs the checks that come with Lagwise, which takes about a minute. */
  public static List<Check> run() {
    return ReferenceData.use(
        root ->
            run(
                Stream.of(
                    new ProblemSuite(UnaryOperator.identity())
                        .tasks(root.resolve("problems"), TableOptions.DETECT),
                    NoiseSuite.tasks(),
                    LyapunovSuite.tasks(),
                    StabilitySuite.tasks(root.resolve("stability")),
                    CycleSuite.tasks(root.resolve("stability")))));
  }

  /**
   * Runs every {@code .problem} file in a folder or below it, or one such file.
   *
   * @throws lagwise.solver.BadInputException if there is no such file, or one is invalid
   */
  public static List<Check> run(Path problems) {
    return run(problems, TableOptions.DETECT);
  }

  /**
   * Runs {@code .problem} files, and reads them and their models and tables with these options.
   *
   * @throws lagwise.solver.BadInputException if there is no such file, or one is invalid
   */
  public static List<Check> run(Path problems, TableOptions options) {
    return run(Stream.of(new ProblemSuite(UnaryOperator.identity()).tasks(problems, options)));
  }

  /** Returns the checks as a JUnit XML report. */
  public static String junitXml(List<Check> checks) {
    return junitXml("lagwise validate", checks);
  }

  /** Returns the checks as a JUnit XML report of a suite with this name. */
  public static String junitXml(String suite, List<Check> checks) {
    return JunitXml.of(suite, checks);
  }

  static List<Check> run(Stream<List<Supplier<List<Check>>>> suites) {
    List<Supplier<List<Check>>> tasks = suites.flatMap(List::stream).toList();
    return tasks.parallelStream().map(Supplier::get).flatMap(List::stream).toList();
  }
}
