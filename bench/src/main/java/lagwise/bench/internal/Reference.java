package lagwise.bench.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import lagwise.analysis.spi.ColumnError;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Vectors;

/**
 * A solution by {@code dop853} at tolerances near rounding, checked by {@code dp5}. Both arrays
 * hold rows of the given number of columns.
 *
 * @param uncertainty the largest difference between the two methods up to that time, since a later
 *     agreement is chance
 * @param isStiff whether both had to use the stiff method, at different tolerances
 */
@SuppressWarnings("ArrayRecordComponent") // References are never compared.
public record Reference(int columns, double[] values, double[] uncertainty, boolean isStiff) {
  /** A value is trusted while its uncertainty is at most this share of its column's size. */
  public static final double MAX_UNCERTAINTY = 1e-5;

  /** Above this uncertainty, a state may have sunk below atol, and a smaller one is tried. */
  private static final double USUAL_UNCERTAINTY = 1e-9;

  private static final double RTOL = 1e-13;
  private static final double STIFF_CHECK_RTOL = 1e-11;
  private static final double ATOL = 1e-16;
  private static final double SMALL_ATOL = 1e-40;
  private static final long MAX_STEPS_AT_SMALL_ATOL = 2_000_000;

  public static Reference of(Workload workload, int members) {
    SolverSettings tight =
        SolverSettings.defaults().withRtol(RTOL).withThreads(1).withVectors(Vectors.OFF);
    Reference usual = solve(workload.with(tight.withAtol(ATOL)), members);
    if (usual.worst() <= USUAL_UNCERTAINTY) {
      return usual;
    }
    SolverSettings small = tight.withAtol(SMALL_ATOL).withMaxSteps(MAX_STEPS_AT_SMALL_ATOL);
    Reference other = solve(workload.with(small), members);
    return finite(other.values) >= finite(usual.values) && other.worst() < usual.worst()
        ? other
        : usual;
  }

  /** Returns a column's largest magnitude, or 1 if it is all zero. */
  public double size(int column) {
    double size =
        ColumnError.magnitude(values.length / columns, row -> values[row * columns + column]);
    return size > 0 ? size : 1;
  }

  /** Returns the values, with NaN for those that cannot be trusted. */
  public double[] trusted() {
    double[] sizes = sizes();
    return IntStream.range(0, values.length)
        .mapToDouble(
            i -> uncertainty[i] <= MAX_UNCERTAINTY * sizes[i % columns] ? values[i] : Double.NaN)
        .toArray();
  }

  /** Returns the largest uncertainty of any value, as a share of its column's size. */
  public double worst() {
    double[] sizes = sizes();
    return IntStream.range(0, values.length)
        .filter(i -> Double.isFinite(values[i]))
        .mapToDouble(i -> uncertainty[i] / sizes[i % columns])
        .max()
        .orElse(0);
  }

  private double[] sizes() {
    return IntStream.range(0, columns).mapToDouble(this::size).toArray();
  }

  private static Reference solve(Workload workload, int members) {
    SolverSettings tight = workload.settings();
    double[] values =
        workload.with(tight.withMethod(Method.DOP853).withSwitchWhenStiff(true)).values(members);
    SolverSettings second = tight.withMethod(Method.DP5).withSwitchWhenStiff(false);
    double[] others = workload.with(second).values(members);
    boolean isStiff = false;
    if (finite(others) < finite(values)) {
      Workload switching =
          workload.with(second.withSwitchWhenStiff(true).withRtol(STIFF_CHECK_RTOL));
      isStiff = switching.run(members, batch -> {}).stiffMembers() > 0;
      others = switching.values(members);
    }
    int perMember = values.length / members;
    int columns = perMember / workload.times().count();
    double[] uncertainty = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      double earlier = i % perMember < columns ? 0 : uncertainty[i - columns];
      uncertainty[i] = Math.max(earlier, ColumnError.distance(values[i], others[i]));
    }
    return new Reference(columns, values, uncertainty, isStiff);
  }

  private static long finite(double[] values) {
    return Arrays.stream(values).filter(Double::isFinite).count();
  }
}
