package lagwise.analysis.chaos;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.Member;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.solver.Status;
import lagwise.solver.Times;

/**
 * Estimates each exponent as the mean logarithmic growth rate of a tangent vector, and its standard
 * error by batch means over 20 blocks of time. Collects the warnings of a sweep.
 */
final class ExponentEstimator {
  static final int BLOCKS = 20;

  /** The greatest logarithmic shrinkage of a tangent vector that its atol still resolves. */
  static final double MAX_LOG_CHANGE = 14;

  /**
   * The halves of a stationary run differ by this many standard errors once in some thousand runs.
   * A drift inflates the standard error too, so they never differ by more than 4.4.
   */
  private static final double DRIFT_STANDARD_ERRORS = 3.25;

  /** A drift below this fraction of the exponent is not reported. */
  private static final double MIN_DRIFT = 0.01;

  /** A floor on the standard error of the logarithmic growth over the whole span. */
  private static final double MIN_ERROR = 1e-3;

  /** A span shorter than this many of the longest delay gets a warning. */
  private static final double MIN_DELAYS = 50;

  /**
   * A run that reaches its limit on steps still has exponents, if it got through this many blocks.
   */
  private static final int MIN_BLOCKS = 4;

  private static final Diagnostic CUT_SHORT =
      Code.SHORT_AVERAGE.of(
          "the limit on steps ended the run early, so its exponents are means up to there");

  private static final Diagnostic MISSING =
      Code.EXPONENT_MISSING.of(
          "an exponent is left empty, since nothing remained of its vector: it is minus infinity,"
              + " as with a delay of 0, or too negative to resolve");
  private static final Diagnostic UNRESOLVED =
      Code.UNRESOLVED_EXPONENT.of(
          "an exponent may be wrong, since its vector changes more than a millionfold within the"
              + " longest delay or in one burst; ask for fewer exponents, or compare with a"
              + " shorter {}",
          Setting.MAX_STEP);
  private static final Diagnostic SHORT =
      Code.SHORT_AVERAGE.of(
          "the mean is taken over fewer than 50 delays, so it is rough; lengthen the span");
  private static final Diagnostic DRIFTING =
      Code.NOT_SETTLED.of(
          "the exponents differ between the two halves of the span, so the run may not have"
              + " settled; lengthen the span and the transient");

  private final List<String> names;
  private final int count;
  private final boolean isWholeSpectrum;
  private final Times blocks;

  private final double[] maxDelays;
  private final List<Exponents.Point> points = new ArrayList<>();

  /** The points to which each warning applies. */
  private final Map<Diagnostic, BitSet> warnedPoints = new HashMap<>();

  /**
   * Prepares for a run.
   *
   * @param names the swept inputs
   * @param count the number of exponents
   * @param isWholeSpectrum whether the model has no more exponents than these
   * @param maxDelays each member's longest delay
   */
  ExponentEstimator(
      List<String> names, int count, boolean isWholeSpectrum, Times blocks, double[] maxDelays) {
    this.names = names;
    this.count = count;
    this.isWholeSpectrum = isWholeSpectrum;
    this.blocks = blocks;

    this.maxDelays = maxDelays;
  }

  /**
   * Returns a span whose output times are the ends of the blocks. They are jittered, since blocks
   * of a whole number of periods would hide how a vector's length varies along a cycle.
   */
  static Times blocks(Times run, double after) {
    Random random = new Random(1);
    double[] ends = new double[BLOCKS + 1];
    for (int i = 0; i < BLOCKS; i++) {
      double shift = i % (BLOCKS / 2) == 0 ? 0 : (random.nextDouble() - 0.5) / 2;
      ends[i] = after + (run.until() - after) * (i + shift) / BLOCKS;
    }
    ends[BLOCKS] = run.until();
    return Times.at(run.from(), run.until(), ends);
  }

  /** Adds the next point of the sweep, from the outputs of its {@link TangentModel}. */
  void add(Member member) {
    List<Exponent> exponents = new ArrayList<>();
    int last = member.status().isFailure() ? member.reached() - 1 : BLOCKS;
    boolean isCutShort = member.status() == Status.TOO_MANY_STEPS && last >= MIN_BLOCKS;
    if (!member.status().isFailure() || isCutShort) {
      warnIf(CUT_SHORT, isCutShort);
      for (int vector = 0; vector < count; vector++) {
        average(member, vector, last).ifPresent(exponents::add);
      }
      warnIf(SHORT, blocks.get(last) - blocks.get(0) < MIN_DELAYS * maxDelays[points.size()]);
      warnIf(MISSING, exponents.size() < count);
      double greatestLogChange = member.value(last, count);
      warnIf(UNRESOLVED, greatestLogChange > MAX_LOG_CHANGE);
    }
    exponents.sort(Comparator.comparingDouble(Exponent::value).reversed());
    OptionalDouble dimension = dimension(exponents);
    exponents.addAll(Collections.nCopies(count - exponents.size(), Exponent.UNKNOWN));
    List<Double> values = IntStream.range(0, names.size()).mapToObj(member::input).toList();
    points.add(new Exponents.Point(values, member.status(), List.copyOf(exponents), dimension));
  }

  Exponents result(EnsembleReport report) {
    List<Diagnostic> warnings = new ArrayList<>(report.diagnostics());
    for (Diagnostic warning : List.of(CUT_SHORT, MISSING, UNRESOLVED, SHORT, DRIFTING)) {
      BitSet where = warnedPoints.get(warning);
      if (where != null) {
        warnings.add(warning.code().of("{}{}", locate(where), warning.message()));
      }
    }
    return new Exponents(names, List.copyOf(points), Diagnostic.texts(warnings), report);
  }

  private Optional<Exponent> average(Member member, int vector, int last) {
    double span = blocks.get(last) - blocks.get(0);
    double early = member.value(last / 2, vector) - member.value(0, vector);
    double late = member.value(last, vector) - member.value(last / 2, vector);
    double growth = early + late;
    if (!Double.isFinite(growth)) {
      return Optional.empty();
    }
    double squares = 0;
    for (int block = 0; block < last; block++) {
      double expected = growth * (blocks.get(block + 1) - blocks.get(block)) / span;
      double residual = member.value(block + 1, vector) - member.value(block, vector) - expected;
      squares += residual * residual;
    }
    double error = Math.max(MIN_ERROR, Math.sqrt(squares * last / (last - 1)));
    // The halves of a run that was cut short are not equally long.
    double share = (blocks.get(last / 2) - blocks.get(0)) / span;
    double drift = 2 * (share * growth - early);
    // The difference of the halves has the same standard error as their sum.
    warnIf(
        DRIFTING,
        Math.abs(drift) > Math.max(DRIFT_STANDARD_ERRORS * error, MIN_DRIFT * Math.abs(growth)));
    warnIf(UNRESOLVED, -growth / span * maxDelays[points.size()] > MAX_LOG_CHANGE);
    return Optional.of(new Exponent(growth / span, error / span));
  }

  /**
   * Returns the Kaplan-Yorke dimension, k + (l[1] + ... + l[k]) / |l[k+1]|, where k is the greatest
   * number of leading exponents whose sum is not negative.
   */
  private OptionalDouble dimension(List<Exponent> descending) {
    double sum = 0;
    for (int rank = 0; rank < descending.size(); rank++) {
      double next = descending.get(rank).valueOrZero();
      if (sum + next < 0) {
        return OptionalDouble.of(rank - sum / next);
      }
      sum += next;
    }
    return isWholeSpectrum && descending.size() == count
        ? OptionalDouble.of(count)
        : OptionalDouble.empty();
  }

  private void warnIf(Diagnostic warning, boolean holds) {
    if (holds) {
      warnedPoints.computeIfAbsent(warning, absent -> new BitSet()).set(points.size());
    }
  }

  private Message locate(BitSet where) {
    String first = MessageFormats.named(names, points.get(where.nextSetBit(0)).values());
    String template = "at {count} of {points} points, first {first}: ";
    return names.isEmpty()
        ? Message.EMPTY
        : Message.of(template, where.cardinality(), points.size(), first);
  }
}
