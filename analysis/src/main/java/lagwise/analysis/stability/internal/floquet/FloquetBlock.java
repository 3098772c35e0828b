package lagwise.analysis.stability.internal.floquet;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import lagwise.analysis.stability.internal.collocation.CollocationMatrix;
import lagwise.analysis.stability.internal.collocation.CollocationMesh;
import lagwise.analysis.stability.internal.collocation.MonodromyOperator;
import lagwise.analysis.stability.internal.equations.PeriodicLinearisation;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.analysis.stability.internal.numerics.OsborneBalancing;
import lagwise.solver.ComputationException;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.hipparchus.complex.Complex;

/**
 * An irreducible diagonal block of a linear periodic equation, balanced, and its Floquet
 * multipliers. As for a cycle, they are computed with two polynomial degrees on one mesh. The
 * higher gives the result, and the difference a conservative estimate of its error.
 */
final class FloquetBlock {
  private static final int MAX_STATES = 200;
  private static final int MAX_INTERVALS = 8192;

  /** How far the fastest weakly damped mode may turn or grow in one interval, in radians. */
  private static final double MAX_TURN = 3.5;

  /** A jump is followed through this many delays, each of which smooths it by one derivative. */
  private static final int PROPAGATION_DEPTH = 5;

  private static final int MAX_PROPAGATED = 100;

  /** A multiplier and an estimate of its absolute error. */
  record Multiplier(Complex value, double error) {
    double modulus() {
      return value.norm();
    }
  }

  /** A coefficient's index and lag, its place in the block, and its factor after balancing. */
  private record Term(int index, int lag, int row, int column, double factor) {}

  private final PeriodicLinearisation equation;
  private final int size;
  private final List<Term> terms = new ArrayList<>();
  private final int[] lags;
  private CollocationMesh partition;

  /** Takes some states, a factor for each of the equation's entries, and the entries' sizes. */
  FloquetBlock(PeriodicLinearisation equation, int[] states, double[] factors, DMatrixRMaj sizes) {
    this.equation = equation;
    size = states.length;
    require(size <= MAX_STATES, "a periodic model may have {} coupled states at most", MAX_STATES);
    double[] logScales =
        OsborneBalancing.logFactors(
            CommonOps_DDRM.extract(sizes, states, size, states, size, null));
    for (int i = 0; i < factors.length; i++) {
      var entry = equation.entries.get(i);
      int row = Arrays.binarySearch(states, entry.row());
      int column = Arrays.binarySearch(states, entry.column());
      if (row >= 0 && column >= 0 && factors[i] * equation.largest(i) != 0) {
        double factor = factors[i] * StrictMath.exp(logScales[column] - logScales[row]);
        terms.add(new Term(i, entry.lag(), row, column, factor));
      }
    }
    lags = terms.stream().mapToInt(Term::lag).distinct().toArray();
    partition = new CollocationMesh(subdivided(withPropagatedJumps()), CollocationMesh.DEGREE);
  }

  /** Halves every interval, unless that would give too many. */
  boolean refine() {
    if (2 * partition.intervals > MAX_INTERVALS) {
      return false;
    }
    partition = partition.halved(interval -> true);
    return true;
  }

  /**
   * Returns the largest multipliers of {@code exp(-shift t / period) x(t)}, with one of each pair,
   * or none if they overflow.
   */
  List<Multiplier> multipliers(int wanted, double shift) {
    List<Complex> coarse = eigenvalues(CollocationMesh.DEGREE, wanted, shift);
    List<Complex> fine = eigenvalues(CollocationMesh.FINE_DEGREE, wanted, shift);
    List<Multiplier> multipliers = new ArrayList<>();
    for (int rank = 0; rank < fine.size() && !coarse.isEmpty(); rank++) {
      Complex z = fine.get(rank);
      double gap =
          coarse.stream().mapToDouble(other -> other.subtract(z).norm()).min().orElseThrow();
      // Comparing by rank too shows a multiplier that only one of the degrees has.
      double ofRank =
          rank < coarse.size() ? Math.abs(coarse.get(rank).norm() - z.norm()) : z.norm();
      double rounding = 1e-14 * fine.get(0).norm() + 1e-13 * (10 + partition.intervals) * z.norm();
      double error = Math.max(gap, ofRank) + rounding;
      if (z.getImaginary() >= -rounding) {
        multipliers.add(
            new Multiplier(z.getImaginary() <= rounding ? new Complex(z.getReal()) : z, error));
      }
    }
    return multipliers;
  }

  private List<Complex> eigenvalues(int degree, int wanted, double shift) {
    CollocationMesh mesh = partition.withDegree(degree);
    CollocationMatrix matrix = new CollocationMatrix(mesh, size);
    var stencils = new CollocationMesh.Stencil[equation.equations.lags.count()];
    double[] decay = new double[stencils.length];
    for (int node = 0; node < mesh.nodes; node++) {
      double[] values = equation.before(mesh.phase(node));
      double width = mesh.width(node / degree);
      for (int lag : lags) {
        stencils[lag] = mesh.delayed(node, delay(values, lag));
        decay[lag] = StrictMath.exp(-shift * delay(values, lag));
      }
      for (Term term : terms) {
        double rate = term.factor * values[term.index] * equation.period * decay[term.lag];
        matrix.add(node, term.row, term.column, stencils[term.lag], -width * rate);
      }
      for (int i = 0; i < size && shift != 0; i++) {
        matrix.add(node, i, i, mesh.delayed(node, 0), width * shift);
      }
    }
    return new MonodromyOperator(matrix).eigenvalues(2 * wanted, Double.POSITIVE_INFINITY, null);
  }

  /** Returns a lag's delay in periods. */
  private double delay(double[] values, int lag) {
    double delay = values[equation.entries.size() + lag] / equation.period;
    require(
        delay > -1e-9 && delay <= MonodromyOperator.MAX_PERIODS,
        "a delay must be from 0 to {} periods long",
        MonodromyOperator.MAX_PERIODS);
    return Math.max(0, delay);
  }

  /** Adds the phases at which a delay reads the corner that a jump has left in the solution. */
  private double[] withPropagatedJumps() {
    TreeSet<Double> all = new TreeSet<>();
    Arrays.stream(equation.breakpoints()).forEach(all::add);
    int limit = all.size() + Math.max(MAX_PROPAGATED, equation.jumps().size());
    List<Double> sources = equation.jumps();
    for (int depth = 0;
        depth < PROPAGATION_DEPTH && all.size() + sources.size() * (lags.length - 1L) <= limit;
        depth++) {
      List<Double> arrivals = new ArrayList<>();
      for (double source : sources) {
        for (int lag : lags) {
          double phase = arrival(source, lag);
          if (all.subSet(phase - 1e-9, phase + 1e-9).isEmpty()) {
            all.add(phase);
            arrivals.add(phase);
          }
        }
      }
      sources = arrivals;
    }
    return all.stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** Solves {@code phase - delay(phase) = source} by fixed-point iteration, modulo 1. */
  private double arrival(double source, int lag) {
    double phase = source;
    for (int count = equation.equations.lags.varies(lag) ? 30 : 1; count > 0; count--) {
      phase = (source + delay(equation.before(phase), lag)) % 1;
    }
    return phase;
  }

  /**
   * Returns how far the fastest weakly damped mode would turn or grow in a period, with the delayed
   * terms in phase or against it. On a coarser mesh both degrees would damp that mode alike.
   */
  private double turns(double phase) {
    double[] values = equation.before(phase);
    double fastest = 0;
    for (int sign : new int[] {1, -1}) {
      DMatrixRMaj frozen = new DMatrixRMaj(size, size);
      for (Term term : terms) {
        frozen.add(
            term.row, term.column, (term.lag == 0 ? 1 : sign) * term.factor * values[term.index]);
      }
      for (Complex z : Numerics.eigenvalues(frozen)) {
        fastest = z.getImaginary() > -3 * z.getReal() ? Math.max(fastest, z.norm()) : fastest;
      }
    }
    return fastest * equation.period;
  }

  private double[] subdivided(double[] ends) {
    DoubleStream.Builder cuts = DoubleStream.builder().add(0);
    double total = 0;
    for (int i = 1; i < ends.length; i++) {
      double width = ends[i] - ends[i - 1];
      double rate = Math.max(turns(ends[i] - width / 2), turns(ends[i]));
      double parts = Math.max(1, Math.ceil(width * rate / MAX_TURN));
      total += parts;
      if (total > MAX_INTERVALS) {
        throw new ComputationException(
            "the model oscillates or grows too fast to be resolved over one period, on a mesh of 8,192 intervals");
      }
      for (int part = (int) parts - 1; part >= 0; part--) {
        cuts.add(ends[i] - width * part / parts);
      }
    }
    return cuts.build().toArray();
  }
}
