package lagwise.validation;

import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import lagwise.solver.ComputationException;
import lagwise.solver.internal.step.Tableau;

/** Checks Lagwise against problems whose answers are known. */
public final class Validation {
  private static final String BUILT_IN = "/lagwise/reference";

  private Validation() {}

  /** Runs the checks that come with Lagwise. */
  public static List<Check> run() {
    return withBuiltIn(
        root ->
            run(
                Stream.of(
                    new ProblemSuite(Tableau::of).tasks(root.resolve("problems")),
                    new StabilitySuite().tasks(root.resolve("stability")))));
  }

  /** Runs every {@code .problem} file in a folder or below it, or one such file. */
  public static List<Check> run(Path problems) {
    return run(Stream.of(new ProblemSuite(Tableau::of).tasks(problems)));
  }

  /** Returns the checks as a JUnit XML report. */
  public static String junitXml(List<Check> checks) {
    return JunitXml.of(checks);
  }

  static List<Check> run(Stream<List<Supplier<List<Check>>>> suites) {
    List<Supplier<List<Check>>> tasks = suites.flatMap(List::stream).toList();
    return tasks.parallelStream().map(Supplier::get).flatMap(List::stream).toList();
  }

  /** Gives the folder of built-in reference data, which may lie in a jar, to some work. */
  static <T> T withBuiltIn(Function<Path, T> work) {
    URL url = Objects.requireNonNull(Validation.class.getResource(BUILT_IN), BUILT_IN);
    try {
      if (!(url.openConnection() instanceof JarURLConnection connection)) {
        return work.apply(Path.of(url.toURI()));
      }
      try (FileSystem jar =
          FileSystems.newFileSystem(Path.of(connection.getJarFileURL().toURI()))) {
        return work.apply(jar.getPath(BUILT_IN));
      }
    } catch (IOException | URISyntaxException e) {
      throw new ComputationException("cannot read the built-in reference data: " + e.getMessage());
    }
  }
}
