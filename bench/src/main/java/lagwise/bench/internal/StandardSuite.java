package lagwise.bench.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import lagwise.analysis.Ensemble;
import lagwise.analysis.Variation;
import lagwise.analysis.sensitivity.Sensitivity;
import lagwise.solver.BadInputException;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;

/** The candidates that are compared on each standard workload. */
public final class StandardSuite {
  private static final int CHECKED_MEMBERS = 32;

  /** A smaller ensemble gets exact quantiles, and so would not time the quantile sketch. */
  private static final int MIN_SKETCHED_MEMBERS = 40_000;

  /** The members that a Sobol study of four inputs solves for each point of its base sample. */
  private static final int SOBOL_SOLVES = 6;

  /** The error that the tight workload asks of every candidate is the yardstick's at this rtol. */
  private static final double TIGHT_YARDSTICK_RTOL = 1e-9;

  public static final List<String> NAMES =
      List.of(
          ("headline tight cliffs logistic lorenz mackey-glass age-groups stiff neutral "
                  + "distributed langevin network processes")
              .split(" "));

  private final ExternalPrograms programs;
  private final Workload headline = Workloads.headline().with(Vectors.ON);

  public StandardSuite(ExternalPrograms programs) {
    this.programs = programs;
  }

  /** Returns why the candidates named vector cannot use vectors in this JVM, if they cannot. */
  public Optional<String> whyNoVectors() {
    return headline.run(1, batch -> {}).whyPlain();
  }

  public List<Candidate> candidates(String name) {
    List<Candidate> candidates = new ArrayList<>();
    switch (name) {
      case "headline" -> {
        candidates.add(onHeadline("vector", headline));
        candidates.add(onHeadline("scalar", headline.with(Vectors.OFF)));
        SolverSettings all = headline.settings().withThreads(SolverSettings.defaults().threads());
        candidates.add(onHeadline("vector on all cores", headline.with(all)));
        programs.yardstick(headline.settings().rtol()).ifPresent(candidates::add);
        programs.tiled(headline.settings().rtol()).ifPresent(candidates::add);
        programs.deSolve().ifPresent(candidates::add);
      }
      case "tight" -> {
        double rtol = TIGHT_YARDSTICK_RTOL;
        SolverSettings dp5 = headline.settings().withRtol(rtol).withAtol(rtol / 1000);
        candidates.add(onHeadline("vector", Workloads.tight().with(Vectors.ON)));
        candidates.add(onHeadline("vector dp5", headline.with(dp5)));
        programs.yardstick(rtol).ifPresent(candidates::add);
      }
      case "cliffs" -> candidates.addAll(cliffs());
      case "logistic" -> {
        Workload logistic = Workloads.logistic();
        int known = Workloads.logisticReference().length;
        candidates.addAll(bothPaths(logistic, known, Workloads::logisticReference));
        programs.lockstep().ifPresent(candidates::add);
      }
      case "lorenz" -> candidates.addAll(bothPaths(Workloads.lorenz()));
      case "mackey-glass" -> candidates.addAll(bothPaths(Workloads.mackeyGlass()));
      case "age-groups" -> {
        candidates.addAll(bothPaths(Workloads.ageGroups()));
        candidates.add(vectorized("vector, with arrays", Workloads.ageArrays()));
      }
      case "network" -> {
        candidates.addAll(bothPaths(Workloads.network(), 1, Workloads::networkReference));
        programs.network().ifPresent(candidates::add);
      }
      case "distributed" -> candidates.addAll(distributed());
      case "processes" -> candidates.addAll(ColdStarts.candidates(programs));
      case "neutral" -> candidates.addAll(bothPaths(Workloads.neutral()));
      case "langevin" -> {
        candidates.add(onLangevin("vector", Vectors.ON));
        candidates.add(onLangevin("scalar", Vectors.OFF));
        programs.langevin().ifPresent(candidates::add);
      }
      case "stiff" -> {
        Workload switching = Workloads.stiffLayers().with(Vectors.ON);
        Workload stiff = switching.with(switching.settings().withMethod(Method.STIFF));
        int known = Workloads.REFERENCE_MEMBERS;
        candidates.addAll(bothPaths(stiff, known, Workloads::stiffLayersReference));
        candidates.add(
            Candidate.of("with no method", switching, known, Workloads::stiffLayersReference));
        programs.stiffDeSolve().ifPresent(candidates::add);
      }
      default ->
          throw new BadInputException(
              "unknown workload '" + name + "': use " + String.join(", ", NAMES));
    }
    return candidates;
  }

  /** The headline with one thing changed that might make a solver much slower. */
  private List<Candidate> cliffs() {
    Ensemble drawn =
        Ensemble.of(headline.model())
            .settings(headline.settings())
            .vary("beta", Variation.parse("0.6..1.2"))
            .vary("p", Variation.parse("0.1..0.4"))
            .vary("tau", Variation.parse("1..6"))
            .vary("kappa", Variation.parse("7..21"));
    Ensemble peaks = drawn.measure("peak", "max(I)");
    return List.of(
        onHeadline("vector", headline),
        againstTightSolve("lockdown", Workloads.withLockdown(headline, false)),
        againstTightSolve("lockdowns on and off", Workloads.withLockdown(headline, true)),
        againstTightSolve("blow-ups", Workloads.withBlowUps(headline)),
        againstTightSolve("short delays", Workloads.withShortDelays(headline)),
        summarizing("summary", drawn.times(headline.times())),
        summarizing("daily summary", drawn.times(Times.every(0, 365, 1)))
            .withMinMembers(MIN_SKETCHED_MEMBERS),
        summarizing("peak", peaks),
        timing(
            "sobol of the peak",
            n -> Sensitivity.of(peaks.members(Math.max(16, n / SOBOL_SOLVES))).sobol()));
  }

  /** The rows named vector and scalar have a gamma-distributed delay of shape 4. */
  private static List<Candidate> distributed() {
    String gamma = "gamma(shape, 5/shape)";
    List<Candidate> candidates = new ArrayList<>(bothPaths(Workloads.distributed(gamma, 4, 4)));
    candidates.add(vectorized("4 states by hand", Workloads.chainByHand(4)));
    candidates.add(vectorized("shape 4 to 5", Workloads.distributed(gamma, 4.01, 4.99)));
    candidates.add(vectorized("9 states by hand", Workloads.chainByHand(9)));
    candidates.add(vectorized("shape 1 to 2", Workloads.distributed(gamma, 1.01, 1.99)));
    candidates.add(vectorized("lognormal", Workloads.distributed("lognormal(1.5, 1/shape)", 2, 4)));
    return candidates;
  }

  private static Candidate vectorized(String name, Workload workload) {
    return againstTightSolve(name, workload.with(Vectors.ON));
  }

  private static Candidate summarizing(String name, Ensemble ensemble) {
    return timing(name, members -> ensemble.members(members).summarize());
  }

  private static Candidate timing(String name, LongConsumer work) {
    return Candidate.timing(
        name,
        () -> Double.NaN,
        members -> {
          work.accept(members);
          return 0;
        });
  }

  private static Candidate onHeadline(String name, Workload workload) {
    return Candidate.of(name, workload, Workloads.REFERENCE_MEMBERS, Workloads::headlineReference);
  }

  /** Random paths have no reference values, so the error is that of their variance. */
  private static Candidate onLangevin(String name, Vectors vectors) {
    Workload workload = Workloads.langevin().with(vectors);
    return Candidate.of(
        name,
        workload,
        () -> {
          double[] ends = workload.values(Workloads.LANGEVIN_PATHS);
          double variance = Arrays.stream(ends).map(x -> x * x).average().orElseThrow();
          return Math.abs(variance - Workloads.langevinVariance());
        });
  }

  private static Candidate againstTightSolve(String name, Workload workload) {
    return Candidate.of(
        name, workload, CHECKED_MEMBERS, () -> workload.referenceValues(CHECKED_MEMBERS));
  }

  private static List<Candidate> bothPaths(Workload workload) {
    return bothPaths(workload, CHECKED_MEMBERS, () -> workload.referenceValues(CHECKED_MEMBERS));
  }

  private static List<Candidate> bothPaths(
      Workload workload, int checked, Supplier<double[]> reference) {
    return List.of(
        Candidate.of("vector", workload.with(Vectors.ON), checked, reference),
        Candidate.of("scalar", workload.with(Vectors.OFF), checked, reference));
  }
}
