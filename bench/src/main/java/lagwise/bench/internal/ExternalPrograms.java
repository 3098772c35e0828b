package lagwise.bench.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.LongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import lagwise.bench.Peer;
import lagwise.bench.internal.Candidate.Iteration;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.ComputationException;

/**
 * The C and R programs that Lagwise is timed against. Each is built in a temporary folder, if its
 * tools are installed.
 */
public final class ExternalPrograms implements AutoCloseable {
  private static final int LOCKSTEP_STEPS = 10_000;
  private static final int NETWORK_STEPS = 1000;

  private final Consumer<Diagnostic> notes;
  private final TemporaryFolder folder;
  private final List<PeerSession> peers = new ArrayList<>();
  private final Map<String, Boolean> built = new HashMap<>();

  /** Creates the folder; {@code notes} is told of each program that cannot be built. */
  public ExternalPrograms(Consumer<Diagnostic> notes) {
    this.notes = notes;
    folder = new TemporaryFolder(notes);
  }

  /** Returns the yardstick: hand-written scalar C for the headline workload. */
  public Optional<Candidate> yardstick(double rtol) {
    return onHeadline("yardstick", "gcc", rtol);
  }

  /** Returns the same vectorised by hand, which is the practical limit. */
  public Optional<Candidate> tiled(double rtol) {
    return onHeadline("tiled", "gcc and a processor with AVX2", rtol);
  }

  private Optional<Candidate> onHeadline(String name, String requirements, double rtol) {
    String tolerances = " " + rtol + " " + rtol / 1000;
    String printing = Workloads.REFERENCE_MEMBERS + tolerances + " print";
    DoubleSupplier error =
        () -> Workload.error(printedValues(runC(name, printing)), Workloads.headlineReference());
    return inC(name, requirements, error, n -> parseIteration(runC(name, n + tolerances)));
  }

  /** Returns the logistic sweep fused by hand in the widest vectors. */
  public Optional<Candidate> lockstep() {
    LongFunction<Iteration> timer =
        n -> new Iteration(rate(runC("lockstep", "" + n)), LOCKSTEP_STEPS, Double.NaN);
    return inC("lockstep", "gcc", () -> Double.NaN, timer);
  }

  /** Returns plain C for the network. */
  public Optional<Candidate> network() {
    LongFunction<Iteration> timer =
        n ->
            new Iteration(
                rate(runC("network", Workloads.NETWORK_NODES + " " + n)),
                NETWORK_STEPS,
                Double.NaN);
    return inC("network", "gcc", () -> Double.NaN, timer);
  }

  /** Returns a plain scalar loop on the Langevin equation. */
  public Optional<Candidate> langevin() {
    DoubleSupplier error =
        () -> {
          double variance = parse(runC("langevin", "" + Workloads.LANGEVIN_PATHS), "mean_square");
          return Math.abs(variance - Workloads.langevinVariance());
        };
    return inC("langevin", "gcc", error, n -> parseIteration(runC("langevin", "" + n)));
  }

  /** Returns R's deSolve on the headline workload, at the tolerance that matches its error. */
  public Optional<Candidate> deSolve() {
    return deSolve(Workloads.headline(), Workloads.headlineReference(), 1e-7);
  }

  /** Returns the same for the stiff workload. */
  public Optional<Candidate> stiffDeSolve() {
    return deSolve(Workloads.stiffLayers(), Workloads.stiffLayersReference(), 2e-7);
  }

  /** Each iteration solves the members that have reference values. */
  private Optional<Candidate> deSolve(Workload workload, double[] reference, double rtol) {
    int members = Workloads.REFERENCE_MEMBERS;
    PeerSession peer =
        new PeerSession(Peer.deSolve(), new Contest("", workload, members, reference), notes);
    peers.add(peer);
    PeerSession.Run first = peer.run(rtol, rtol / 1000);
    if (first.status() != Peer.Status.OK) {
      String text =
          "skipped {candidate}, which needs R with its deSolve package and a C compiler: {}";
      notes.accept(Code.NOTE.of(text, "deSolve", first.note()));
      return Optional.empty();
    }
    LongFunction<Iteration> timer =
        ignored ->
            new Iteration(members / peer.run(rtol, rtol / 1000).seconds(), Double.NaN, Double.NaN);
    return Optional.of(
        new Candidate("deSolve", () -> Workload.error(first.values(), reference), timer, false));
  }

  private Optional<Candidate> inC(
      String name, String requirements, DoubleSupplier error, LongFunction<Iteration> timer) {
    String source = name + ".c";
    String[] gcc = {"gcc", "-O3", "-march=native", "-o", name, source, "-lm"};
    return build(source, requirements, gcc)
        ? Optional.of(new Candidate(source, error, timer, false))
        : Optional.empty();
  }

  private String runC(String name, String arguments) {
    Stream<String> program = Stream.of(folder.path.resolve(name).toString());
    return run(Stream.concat(program, Stream.of(arguments.split(" "))).toArray(String[]::new));
  }

  static double[] reference(String file) {
    return printedValues(resource(file));
  }

  /** Returns the states in what {@code yardstick ... print} wrote, in the order of the members. */
  private static double[] printedValues(String printed) {
    return printed
        .lines()
        .skip(1)
        .map(line -> line.split(",", -1))
        .sorted(Comparator.comparingLong(cells -> Long.parseLong(cells[0])))
        .flatMap(cells -> Arrays.stream(cells).skip(2))
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  @Override
  public void close() {
    peers.forEach(PeerSession::close);
    folder.close();
  }

  private boolean build(String name, String requirements, String... command) {
    return built.computeIfAbsent(
        name,
        absent -> {
          try {
            write(name, resource(name));
            run(command);
            return true;
          } catch (ComputationException e) {
            notes.accept(Code.NOTE.of("skipped {candidate}, which needs {}", name, requirements));
            return false;
          }
        });
  }

  /** Puts a file into the folder in which the programs run. */
  void write(String file, String text) {
    folder.write(file, text);
  }

  String run(String... command) {
    try {
      Process process =
          new ProcessBuilder(command)
              .directory(folder.path.toFile())
              .redirectErrorStream(true)
              .start();
      process.getOutputStream().close();
      String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      if (process.waitFor() != 0) {
        throw new ComputationException(command[0] + " failed: " + output.strip());
      }
      return output;
    } catch (IOException e) {
      throw new ComputationException("cannot run " + command[0] + ": " + e.getMessage());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("the benchmark was interrupted");
    }
  }

  private static Iteration parseIteration(String output) {
    return new Iteration(rate(output), parse(output, "steps_per_member"), Double.NaN);
  }

  private static double rate(String output) {
    return parse(output, "members_per_second");
  }

  /** Returns the number that a program printed as {@code name=value}. */
  private static double parse(String output, String name) {
    Matcher found = Pattern.compile(name + "=([0-9.e+-]+)").matcher(output);
    if (!found.find()) {
      throw new ComputationException("no " + name + " in: " + output.strip());
    }
    return Double.parseDouble(found.group(1));
  }

  /** Returns a source or table that is packed beside the benchmarks. */
  public static String resource(String name) {
    try (InputStream in = ExternalPrograms.class.getResourceAsStream("/lagwise/bench/" + name)) {
      return new String(Objects.requireNonNull(in, name).readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
