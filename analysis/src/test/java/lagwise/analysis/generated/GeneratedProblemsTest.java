package lagwise.analysis.generated;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import lagwise.analysis.Ensemble;
import lagwise.analysis.SpotCheck;
import lagwise.analysis.Variation;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.Status;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Solves random {@link Problem}s. Each result must be right or warned of, and a right one must be
 * quiet. {@code -Dlagwise.problems=FIRST..LAST} chooses the seeds of the large sample.
 */
class GeneratedProblemsTest {
  /** An error below this many tolerances is right, and one above the next is wrong. */
  private static final double RIGHT = 100;

  /** The spot check warns from 1,000, and may see only half of an error. */
  private static final double WRONG = 2500;

  private enum Verdict {
    QUIET,
    WARNED,
    SILENTLY_WRONG,
    FALSE_ALARM,
    FAILED,
    NOT_CHECKED_TO_THE_END,
    DEPENDS_ON_OTHER_MEMBERS
  }

  private record Finding(Verdict verdict, String detail) {}

  @Test
  void aQuickSample() {
    solveAll(1, 4);
  }

  @Test
  @Tag("slow")
  void aModerateSample() {
    solveAll(1, 60);
  }

  /** Their varying delays read far beyond segments that are a few rounding errors long. */
  @Test
  @Tag("slow")
  void delaysThatReadBeyondTinySegments() {
    solveAll(2701, 2701);
    solveAll(2732, 2732);
  }

  /** Its error hardly falls until the step is much shorter. */
  @Test
  @Tag("slow")
  void aFixedStepThatBarelyResolvesAPulse() {
    solveAll(372, 372);
  }

  /** The check must afford the explicit steps too, although integrals make them dear. */
  @Test
  @Tag("slow")
  void anIntegralInAModelThatProvesStiffLate() {
    solveAll(2614, 2614);
  }

  @Test
  void aStepThatLeavesAPulseAtTheEndOfADistributionsTail() {
    solveAll(4784, 4784);
  }

  @Test
  @Tag("slow")
  void aLargeSample() {
    String[] seeds = System.getProperty("lagwise.problems", "61..600").split("\\.\\.", -1);
    solveAll(Long.parseLong(seeds[0]), Long.parseLong(seeds[1]));
  }

  private static void solveAll(long first, long last) {
    Map<Verdict, Integer> counts = new EnumMap<>(Verdict.class);
    List<String> failures = new ArrayList<>();
    for (long seed = first; seed <= last; seed++) {
      Problem problem = new Problem(seed);
      Finding finding = judge(problem);
      counts.merge(finding.verdict, 1, Integer::sum);
      if (finding.verdict != Verdict.QUIET && finding.verdict != Verdict.WARNED) {
        failures.add(finding + " in " + problem);
      }
    }
    assertThat(failures).as("the faults among %s", counts).isEmpty();
    // Warnings must not be what makes the solver pass.
    assertThat(counts.getOrDefault(Verdict.WARNED, 0)).isLessThan((int) (last - first) / 10 + 2);
  }

  static Finding judge(Problem problem) {
    Model model = problem.model();
    List<String> columns = problem.answers.stream().map(Problem.Answer::column).toList();
    Solution solution = model.solve(problem.times(), problem.settings, false, columns);
    if (solution.outcome().status() != Status.OK) {
      return new Finding(Verdict.FAILED, solution.outcome().toString());
    }
    Ensemble solve =
        Ensemble.of(model)
            .times(problem.times())
            .settings(problem.settings)
            .columns(columns.toArray(String[]::new));
    SpotCheck check = SpotCheck.of(solve, solution, SpotCheck.Extent.AFFORDABLE);
    List<String> warnings = new ArrayList<>(solution.warnings());
    check.warning().ifPresent(warnings::add);
    double error = errorInTolerances(problem, solution);
    String detail = "%.3g tolerances in %s, %s".formatted(error, solution.outcome(), warnings);
    if (!warnings.isEmpty()) {
      return new Finding(error < RIGHT ? Verdict.FALSE_ALARM : Verdict.WARNED, detail);
    } else if (!(error < WRONG)) {
      return new Finding(Verdict.SILENTLY_WRONG, detail);
    } else if (check.coveredUntil().isPresent()) {
      return new Finding(Verdict.NOT_CHECKED_TO_THE_END, detail);
    } else if (problem.seed % 5 == 0 && !hasSameBitsInAnEnsemble(solve, solution)) {
      return new Finding(Verdict.DEPENDS_ON_OTHER_MEMBERS, detail);
    }
    return new Finding(Verdict.QUIET, detail);
  }

  private static double errorInTolerances(Problem problem, Solution solution) {
    double worst = 0;
    for (Problem.Answer answer : problem.answers) {
      double tolerance =
          problem.settings.atol() + problem.settings.rtol() * answer.size() * problem.amplitude;
      for (int row = 0; row < solution.rows(); row++) {
        double exact = problem.amplitude * answer.exact().applyAsDouble(problem.output(row));
        double error = Math.abs(solution.value(row, answer.column()) - exact);
        worst = Math.max(worst, Double.isNaN(exact) ? 0 : error / tolerance);
      }
    }
    return worst;
  }

  /** The members differ only in a parameter that nothing uses. */
  private static boolean hasSameBitsInAnEnsemble(Ensemble solve, Solution alone) {
    List<Boolean> same = new ArrayList<>();
    solve
        .vary("spare", Variation.parse("0,1,2"))
        .forEach(
            member -> {
              for (int row = 0; row < alone.rows(); row++) {
                for (int column = 0; column < alone.columns().size(); column++) {
                  same.add(member.value(row, column) == alone.value(row, column));
                }
              }
            });
    return !same.isEmpty() && !same.contains(false);
  }
}
