package lagwise.analysis.sensitivity;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.internal.ensemble.RunListeners;
import lagwise.solver.spi.run.MemberSource;
import lagwise.solver.spi.run.Reducer;

/** Members that are kept in memory. */
final class Solved {
  /** By member, then by input. */
  final List<double[]> inputs = new ArrayList<>();

  /** By member, then by cell. */
  final List<double[]> values = new ArrayList<>();

  final BitSet failed = new BitSet();
  final EnsembleReport report;
  long mostSteps;

  Solved(Study study, MemberRunner runner, Members members, RunListeners audience) {
    int width = runner.inputs().size();
    Reducer<?> keep =
        Reducer.inOrder(
            batch -> {
              for (int member = 0; member < batch.size(); member++) {
                double[] row = new double[study.cells];
                study.read(batch, member, row);
                failed.set(values.size(), batch.status(member).isFailure());
                values.add(row);
                inputs.add(
                    Arrays.copyOfRange(batch.inputs(), member * width, (member + 1) * width));
                mostSteps = Math.max(mostSteps, batch.steps(member) + batch.rejectedSteps(member));
              }
            });
    report = runner.run(members, List.of(keep), audience);
  }

  /** Solves the members that have these inputs. */
  static Solved of(Study study, MemberRunner runner, double[]... rows) {
    return new Solved(
        study, runner, new Members(0, rows.length, () -> MemberSource.of(rows)), RunListeners.NONE);
  }

  /** Returns every member's value of one cell. */
  double[] column(int cell) {
    return values.stream().mapToDouble(row -> row[cell]).toArray();
  }
}
