package lagwise.bench.internal;

import java.io.File;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** Times the command line in a new JVM with the flags of this one, including its start-up. */
final class ColdStarts {
  private static final String MAIN = "lagwise.cli.Main";

  private static final String RING =
      """
      n = 4000
      index i = 0..n - 1 cyclic
      x[i]' = 1 + i/n + 0.5*sin(x[i + 1](t - 1) - x[i]) + 0.5*sin(x[i - 1](t - 1) - x[i])
      time 0..100
      """;

  private ColdStarts() {}

  /** Returns a cold solve of a small model, and one of a large ring. Each counts as one member. */
  static List<Candidate> candidates(ExternalPrograms programs) {
    programs.write("ring.dde", RING);
    return List.of(
        solving("solve seiqrd", programs, "seiqrd"),
        solving("solve a ring of 4000", programs, "ring.dde"));
  }

  private static Candidate solving(String name, ExternalPrograms programs, String model) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    for (String flag : ManagementFactory.getRuntimeMXBean().getInputArguments()) {
      // The class-data archive is named by a path that may be relative, or being written.
      if (flag.matches("-+add-.*|-Djdk\\..*")
          || flag.matches("-XX:(CompileCommand|Tier|PerMethod|-UseCounted|\\w*Inline).*")) {
        command.add(flag);
      }
    }
    String classes =
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .map(entry -> Path.of(entry).toAbsolutePath().toString())
            .collect(Collectors.joining(File.pathSeparator));
    command.addAll(List.of("-cp", classes, MAIN, "solve", model));
    return new Candidate(
        name,
        () -> Double.NaN,
        members -> {
          long start = System.nanoTime();
          programs.run(command.toArray(new String[0]));
          return new Candidate.Iteration(
              1e9 / (double) (System.nanoTime() - start), Double.NaN, Double.NaN);
        },
        false);
  }
}
