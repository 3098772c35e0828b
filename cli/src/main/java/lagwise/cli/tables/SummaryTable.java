package lagwise.cli.tables;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import lagwise.analysis.Ensemble;
import lagwise.analysis.GroupedSummary;
import lagwise.analysis.Statistics;
import lagwise.analysis.Summary;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.io.TableWriter;
import lagwise.solver.Times;

/** The table of an ensemble's statistics, group after group. */
public record SummaryTable(Ensemble ensemble, DateColumn dates, boolean hasQuantileErrors) {

  public List<String> header() {
    List<String> header = new ArrayList<>(List.of("t", "variable", "members", "mean", "sd", "min"));
    ensemble.quantileLevels().forEach(level -> header.add(quantileName(level)));
    header.addAll(List.of("max", "se"));
    List<String> errors = levelsWithErrors().stream().map(p -> quantileName(p) + "_se").toList();
    for (String name : ensemble.groupNames()) {
      require(
          !header.contains(name) && !errors.contains(name),
          "--group: the summary has a column '" + name + "' of its own; rename yours");
    }
    header.addAll(0, ensemble.groupNames());
    return Stream.concat(dates.addTo(header).stream(), errors.stream()).toList();
  }

  private List<Double> levelsWithErrors() {
    return hasQuantileErrors ? ensemble.quantileLevels() : List.of();
  }

  public void write(GroupedSummary all, TableWriter writer) {
    Times times = ensemble.times();
    for (GroupedSummary.Group group : all.groups()) {
      Summary summary = group.summary();
      for (int time = 0; time < times.count(); time++) {
        for (var series : summary.series().entrySet()) {
          row(writer, group, times.get(time), series.getKey(), series.getValue().get(time));
        }
      }
      summary.measures().forEach((name, one) -> row(writer, group, Double.NaN, name, one));
    }
  }

  /** Returns {@code q2.5} for 0.025, and {@code q05} for 0.05. */
  private static String quantileName(double level) {
    String percent = MessageFormats.percent(level);
    return (percent.length() == 1 ? "q0" : "q") + percent;
  }

  private void row(
      TableWriter writer, GroupedSummary.Group group, double time, String name, Statistics s) {
    for (Object value : group.values()) {
      if (value instanceof Double number) {
        writer.number(number);
      } else {
        writer.copied(value.toString());
      }
    }
    Cells.write(writer, time).text(name).integer(s.members());
    Cells.write(writer, s.mean(), s.sd(), s.min());
    ensemble.quantileLevels().forEach(level -> Cells.write(writer, s.quantile(level)));
    Cells.write(writer, s.max(), s.standardError());
    dates.write(writer, time);
    levelsWithErrors()
        .forEach(p -> Cells.write(writer, s.quantileErrors().getOrDefault(p, Double.NaN)));
    writer.endRow();
  }
}
