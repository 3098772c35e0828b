package lagwise.cli.tables;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import lagwise.analysis.Ensemble;
import lagwise.analysis.Member;
import lagwise.analysis.MemberCollector;
import lagwise.io.RowBuffer;
import lagwise.io.TableWriter;
import lagwise.solver.Status;
import lagwise.solver.Times;

/** The rows of {@code --each}, formatted on the threads that solved them. */
public final class MemberTable implements MemberCollector<RowBuffer> {
  private final TableWriter writer;
  private final Times times;
  private final int inputs;
  private final int series;
  private final int measures;

  private final List<String> dates;

  public MemberTable(Ensemble ensemble, DateColumn dateColumn, TableWriter writer) {
    dates = dateColumn.cells(ensemble.times());
    this.writer = writer;
    times = ensemble.times();
    inputs = ensemble.inputNames().size();
    series = ensemble.seriesNames().size();
    measures = ensemble.measureNames().size();
  }

  public static List<String> header(Ensemble ensemble) {
    List<String> header = new ArrayList<>(List.of("member"));
    header.addAll(ensemble.inputNames());
    if (ensemble.measureNames().isEmpty()) {
      header.add("t");
      header.addAll(ensemble.seriesNames());
    }
    for (String measure : ensemble.measureNames()) {
      require(
          !header.contains(measure) && !measure.equals("status"),
          "--measure: '" + measure + "' is already a column's name");
      header.add(measure);
    }
    header.add("status");
    for (String name : ensemble.carriedNames()) {
      require(
          !header.contains(name),
          "--params: its column '{column}' would be carried into a result that has one of that name; rename either",
          name);
      header.add(name);
    }
    return header;
  }

  @Override
  public RowBuffer newPart() {
    return writer.newBuffer();
  }

  @Override
  public void add(RowBuffer rows, Member member) {
    if (measures > 0) {
      addMeasures(rows, member);
    } else {
      for (int time = 0; time < times.count(); time++) {
        addStates(rows, member, time);
      }
    }
  }

  @Override
  public void merge(RowBuffer rows) {
    writer.write(rows);
  }

  private void addMeasures(RowBuffer rows, Member member) {
    startRow(rows, member);
    for (int measure = 0; measure < measures; measure++) {
      cell(rows, member.measure(measure), !Double.isNaN(member.measure(measure)));
    }
    addStatusAndCarried(rows, member);
    rows.endRow();
  }

  private void addStates(RowBuffer rows, Member member, int time) {
    startRow(rows, member);
    rows.number(times.get(time));
    for (int column = 0; column < series; column++) {
      cell(rows, member.value(time, column), time < member.reached());
    }
    addStatusAndCarried(rows, member);
    if (!dates.isEmpty()) {
      rows.text(dates.get(time));
    }
    rows.endRow();
  }

  private static void addStatusAndCarried(RowBuffer rows, Member member) {
    Status status = member.status();
    rows.text(member.twinFailed() && !status.isFailure() ? "twin-failed" : status.label());
    List<String> carried = member.carried();
    for (int column = 0; column < carried.size(); column++) {
      rows.copied(carried.get(column));
    }
  }

  private void startRow(RowBuffer rows, Member member) {
    rows.integer(member.number());
    for (int input = 0; input < inputs; input++) {
      rows.number(member.input(input));
    }
  }

  private static void cell(RowBuffer rows, double value, boolean exists) {
    if (exists) {
      rows.number(value);
    } else {
      rows.empty();
    }
  }
}
