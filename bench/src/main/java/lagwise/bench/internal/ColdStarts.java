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

  private static final String EVENTS =
      "index i = 1..1000; v[i]' = 1.5 + sqrt(i)/100 - v[i]; when v[i] > 1: v[i] = 0";

  private ColdStarts() {}

  /** Returns cold solves of a small model and of some large ones. Each counts as one member. */
  static List<Candidate> candidates(ExternalPrograms programs) {
    programs.write("ring.dde", RING);
    programs.write("network.dde", Workloads.network(100));
    programs.write("events.dde", EVENTS);
    return List.of(
        solving("solve seiqrd", programs, "seiqrd"),
        solving("solve a ring of 4000", programs, "ring.dde"),
        solving("solve a network of 100", programs, "network.dde"),
        solving(
            "solve it with a fixed step", programs, "network.dde", "--method=heun", "--step=0.01"),
        solving("solve 1000 events", programs, "events.dde", "--at=2"));
  }

  private static Candidate solving(String name, ExternalPrograms programs, String... arguments) {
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
    command.addAll(List.of("-cp", classes, MAIN, "solve"));
    command.addAll(List.of(arguments));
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
