package lagwise.cli.server;

import static lagwise.solver.BadInputException.require;

import java.util.List;
import lagwise.analysis.Ensemble;
import lagwise.analysis.Member;
import lagwise.analysis.MemberCollector;
import lagwise.analysis.ParameterRows;
import lagwise.analysis.SpotCheck;
import lagwise.cli.console.Console;
import lagwise.cli.console.ProgressLine;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;

/** Solves one table of members after another, each into an array. */
final class ArraySolver {
  private static final long MAX_NUMBERS = 2_000_000_000;

  /**
   * A spot check costs as much as about ten members. So of small calls, only the first is checked,
   * and then one after each so many members.
   */
  private static final int MEMBERS_BETWEEN_CHECKS = 100;

  /** The results. Measures have no times. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Result(List<Integer> shape, List<String> columns, double[] values) {}

  private final Ensemble base;
  private final List<Diagnostic> warnings;
  private final boolean checks;
  private final boolean measures;
  private final List<String> names;
  private long uncheckedMembers = MEMBERS_BETWEEN_CHECKS;

  /** Takes an ensemble that lacks only its rows, and the warnings that hold for any rows. */
  ArraySolver(Ensemble base, List<Diagnostic> warnings, boolean checks) {
    this.base = base;
    this.warnings = warnings;
    this.checks = checks;
    measures = !base.measureNames().isEmpty();
    names = measures ? base.measureNames() : base.seriesNames();
  }

  Result solve(Table members, boolean columnMajor, Console console) {
    console.report(warnings);
    int times = measures ? 1 : base.times().count();
    double size = (double) members.rows() * times * names.size();
    require(size <= MAX_NUMBERS, "that is {count} numbers, and the limit is 2,000,000,000", size);
    Results results = new Results(members, times, names.size(), measures, columnMajor);
    if (members.rows() > 0) {
      console.report(ensemble(members, console).collect(results).diagnostics());
    }
    if (results.unreported > 0) {
      console.report(
          Code.MEMBERS_FAILED.of(
              "{count} of {members} members: an input is not a finite number",
              results.unreported,
              members.rows()));
    }
    List<Integer> shape =
        measures
            ? List.of(members.rows(), names.size())
            : List.of(members.rows(), times, names.size());
    return new Result(shape, names, results.values);
  }

  private Ensemble ensemble(Table members, Console console) {
    Ensemble ensemble = base.rows(new Rows(members)).onProgress(new ProgressLine(console));
    uncheckedMembers += members.rows();
    if (!checks || uncheckedMembers < MEMBERS_BETWEEN_CHECKS) {
      return ensemble;
    }
    return ensemble.onSpotCheck(
        SpotCheck.Extent.AFFORDABLE,
        check -> {
          // After a doubt, the next call is checked too.
          uncheckedMembers = check.diagnostics().isEmpty() ? 0 : MEMBERS_BETWEEN_CHECKS;
          console.report(check.diagnostics());
        });
  }

  private record Rows(Table table) implements ParameterRows {
    @Override
    public List<String> names() {
      return table.names();
    }

    @Override
    public boolean allowsImpossibleRows() {
      return true;
    }

    @Override
    public Cursor open() {
      return new Cursor() {
        private int row = -1;

        @Override
        public boolean next(double[] values) {
          if (++row >= table.rows()) {
            return false;
          }
          for (int column = 0; column < values.length; column++) {
            values[column] = table.values().get(column)[row];
          }
          return true;
        }

        @Override
        public String place() {
          return "member " + row;
        }
      };
    }
  }

  /** Each thread writes its members into the array. A part counts what the report leaves out. */
  private static final class Results implements MemberCollector<int[]> {
    final double[] values;

    /** The members that were solved although an input was not finite. */
    int unreported;

    private final int inputs;
    private final int memberStride;
    private final int timeStride;
    private final int columnStride;
    private final int times;
    private final int width;
    private final boolean measures;

    Results(Table members, int times, int width, boolean measures, boolean columnMajor) {
      memberStride = columnMajor ? 1 : times * width;
      timeStride = columnMajor ? members.rows() : width;
      columnStride = columnMajor ? members.rows() * times : 1;
      this.times = times;
      this.width = width;
      this.measures = measures;
      inputs = members.columns().size();
      values = new double[members.rows() * times * width];
    }

    @Override
    public int[] newPart() {
      return new int[1];
    }

    @Override
    public void add(int[] part, Member member) {
      boolean isFinite = true;
      for (int input = 0; input < inputs; input++) {
        isFinite &= Double.isFinite(member.input(input));
      }
      part[0] += isFinite || member.status().isFailure() ? 0 : 1;
      int first = (int) member.number() * memberStride;
      for (int time = 0; time < times; time++) {
        for (int column = 0; column < width; column++) {
          double value = measures ? member.measure(column) : member.value(time, column);
          values[first + time * timeStride + column * columnStride] = isFinite ? value : Double.NaN;
        }
      }
    }

    @Override
    public void merge(int[] part) {
      unreported += part[0];
      part[0] = 0;
    }
  }
}
