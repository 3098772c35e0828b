package lagwise.cli.commands;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import lagwise.bench.BenchmarkRun;
import lagwise.bench.Peer;
import lagwise.bench.WorkPrecision;
import lagwise.cli.papers.HtmlPage;
import lagwise.io.Numbers;
import lagwise.models.Model;
import lagwise.validation.StandardProblem;

/**
 * The page of {@code bench --suite}: who reached which error how fast, and each problem's chart.
 */
final class SuiteReport {
  private static final List<Double> TARGETS = List.of(1e-3, 1e-6, 1e-9);
  private static final String NONE = "–";

  /** A solver's result at one tolerance. What was not measured is NaN. */
  private record Attempt(double error, double rate, String remark) {}

  private final Map<StandardProblem, WorkPrecision> studies = new LinkedHashMap<>();

  void add(StandardProblem problem, WorkPrecision study) {
    studies.put(problem, study);
  }

  String html(BenchmarkRun here) {
    HtmlPage page = new HtmlPage("The standard test set");
    page.paragraph(
        "Each solver ran on one thread, in turn with the others, at rtol from 1e-3 to 1e-11. An error"
            + " is the largest at about twenty times, as a share of its state's size, against a closed"
            + " form or an independent program. The table gives the microseconds of the fastest solve"
            + " that reached each error.");
    page.paragraph(
        "Lagwise's times are without start-up, compilation or files. A peer's are those that it"
            + " printed, unless the table says otherwise. The machine: ",
        here.machine() + "; " + here.jdk() + ".");
    List<String> header = new ArrayList<>(List.of("Problem", "Solver"));
    TARGETS.forEach(target -> header.add("µs to " + Numbers.format(target)));
    header.addAll(List.of("Least error", "Remarks"));
    List<List<Object>> rows = new ArrayList<>();
    studies.forEach(
        (problem, study) ->
            attempts(study).forEach((solver, all) -> rows.add(row(problem.name(), solver, all))));
    page.table(header, rows);
    studies.forEach(
        (problem, study) -> {
          String name = problem.name();
          page.heading(name).code(statement(problem));
          page.image(study.figure(name).svg(), "Error against time on " + name);
        });
    return page.html();
  }

  private static Map<String, List<Attempt>> attempts(WorkPrecision study) {
    Map<String, List<Attempt>> bySolver = new LinkedHashMap<>();
    for (WorkPrecision.Point point : study.points()) {
      String remark =
          Double.isInfinite(point.error())
              ? "failed at some tolerances"
              : point.valid() ? "" : "still being compiled";
      bySolver
          .computeIfAbsent(
              "Lagwise " + point.settings().method().label(), absent -> new ArrayList<>())
          .add(new Attempt(point.error(), point.membersPerSecond(), remark));
    }
    for (Peer.Point point : study.peerPoints()) {
      String remark =
          switch (point.status()) {
            case OK -> (point.timesItself() ? "" : "whole process timed ") + point.note();
            case UNSUPPORTED -> "unsupported: " + point.note();
            default -> point.status().label() + " at rtol " + Numbers.format(point.rtol());
          };
      bySolver
          .computeIfAbsent(point.name(), absent -> new ArrayList<>())
          .add(new Attempt(point.error(), point.membersPerSecond(), remark.strip()));
    }
    return bySolver;
  }

  private static List<Object> row(String problem, String solver, List<Attempt> attempts) {
    List<Object> cells = new ArrayList<>(List.of(problem, solver));
    for (double target : TARGETS) {
      double rate =
          attempts.stream()
              .filter(one -> one.error <= target && one.rate > 0)
              .mapToDouble(Attempt::rate)
              .max()
              .orElse(Double.NaN);
      cells.add(cell(1e6 / rate));
    }
    cells.add(
        cell(attempts.stream().map(Attempt::error).min(Comparator.naturalOrder()).orElseThrow()));
    cells.add(
        attempts.stream()
            .map(Attempt::remark)
            .filter(text -> !text.isEmpty())
            .distinct()
            .collect(joining("; ")));
    return cells;
  }

  private static Object cell(double value) {
    return Objects.<Object>requireNonNullElse(BenchmarkRun.rounded(value), NONE);
  }

  /** Returns the model's text, with the span and the values that the problem sets. */
  private static String statement(StandardProblem problem) {
    Model model = problem.model();
    String span =
        Numbers.format(problem.times().from()) + " to " + Numbers.format(problem.times().until());
    String set =
        Stream.concat(model.parameters().stream(), model.states().stream())
            .filter(model::isSet)
            .map(
                name ->
                    ", with " + model.inputName(name) + " = " + Numbers.format(model.value(name)))
            .collect(joining());
    return model.text() + "# Here from " + span + set;
  }
}
