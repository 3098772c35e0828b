package lagwise.analysis.internal.ensemble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import lagwise.analysis.internal.sampling.Hash;
import lagwise.models.Solution;
import lagwise.solver.Outcome;
import lagwise.solver.SolverSettings;
import lagwise.solver.Vectors;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.MemberSource;
import lagwise.solver.spi.run.Reducer;

/** A few members of a run, to be solved again. */
final class Sample {
  /** One member's results. */
  static final class Solved {
    final Outcome outcome;
    final int reached;
    private final double[] times;
    final double[] series;
    final double[] measures;
    private final int width;

    Solved(MemberRunner runner, Batch batch, int member) {
      this(runner, batch, member, IntStream.range(0, batch.reached(member)).toArray());
    }

    /** Keeps only these rows, which ascend. */
    Solved(MemberRunner runner, Batch batch, int member, int[] rows) {
      outcome = batch.outcome(member);
      reached = countBelow(rows, batch.reached(member));
      times = Arrays.stream(rows, 0, reached).mapToDouble(runner.times()::get).toArray();
      width = runner.series().size();
      series = new double[reached * width];
      for (int row = 0; row < reached; row++) {
        int first = (member * runner.times().count() + rows[row]) * width;
        System.arraycopy(batch.series(), first, series, row * width, width);
      }
      int count = runner.measures().size();
      measures = Arrays.copyOfRange(batch.measures(), member * count, (member + 1) * count);
    }

    Solved(Solution solution, int[] rows) {
      outcome = solution.outcome();
      reached = countBelow(rows, solution.rows());
      double[] all = solution.times();
      times = Arrays.stream(rows, 0, reached).mapToDouble(row -> all[row]).toArray();
      width = solution.columns().size();
      series = new double[reached * width];
      Arrays.setAll(series, cell -> solution.value(rows[cell / width], cell % width));
      measures = new double[0];
    }

    private static int countBelow(int[] ascending, int limit) {
      int found = Arrays.binarySearch(ascending, limit);
      return found < 0 ? -found - 1 : found;
    }

    /** Returns the row of a time, or a negative number if there is none. */
    int rowAt(double time) {
      return Arrays.binarySearch(times, time);
    }

    double time(int row) {
      return times[row];
    }

    double value(int row, int column) {
      return series[row * width + column];
    }

    double measure(int index) {
      return measures[index];
    }
  }

  private Sample() {}

  /** Returns the numbers, ascending from 0, of up to so many members spread over a run. */
  static long[] spread(int most, long size) {
    return LongStream.range(0, Math.min(most, size))
        .map(i -> Hash.permute(0, i, size))
        .sorted()
        .toArray();
  }

  /** Solves one member by itself, on one thread. */
  static Solved solveOne(MemberRunner runner, double[] inputs) {
    SolverSettings settings = runner.settings().withThreads(1).withVectors(Vectors.OFF);
    return solve(runner.with(settings, runner.times()), 1, inputs).get(0);
  }

  /** Solves members with the kernels that a job of this size has warmed up. */
  static List<Solved> solve(MemberRunner runner, long jobSize, double[]... rows) {
    return solve(runner, new Members(0, rows.length, () -> MemberSource.asIf(jobSize, rows)));
  }

  static List<Solved> solve(MemberRunner runner, Members members) {
    List<Solved> solved = new ArrayList<>();
    Reducer<?> keep =
        Reducer.inOrder(
            batch -> {
              for (int member = 0; member < batch.size(); member++) {
                solved.add(new Solved(runner, batch, member));
              }
            });
    runner.run(members, List.of(keep), RunListeners.NONE);
    return solved;
  }
}
