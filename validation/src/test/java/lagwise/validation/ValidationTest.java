package lagwise.validation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import lagwise.io.TableOptions;
import lagwise.solver.BadInputException;
import lagwise.solver.Method;
import lagwise.solver.internal.method.Tableau;
import lagwise.validation.internal.ReferenceData;
import lagwise.validation.internal.checks.CycleSuite;
import lagwise.validation.internal.checks.LyapunovSuite;
import lagwise.validation.internal.checks.NoiseSuite;
import lagwise.validation.internal.checks.ProblemSuite;
import lagwise.validation.internal.checks.StabilitySuite;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

class ValidationTest {
  private static final String HEAD = "source: closed form\nmodel: hutchinson\nspan: 0..2\n";

  @TempDir Path folder;

  @Test
  @Tag("slow")
  void theStandardSetIsCompleteAndKnownAtEveryTime() {
    List<StandardProblem> all = StandardProblem.all();

    assertThat(all.stream().map(StandardProblem::name))
        .startsWith(
            "A1 A2 B1 B2 C1 C2 C3 C4 D1 D2 E1 E2 F1 F2 F3 F4 F5 G1 G2 H1 H2 H3 H4".split(" "))
        .hasSize(36);
    for (StandardProblem problem : all) {
      assertThat(problem.times().count()).isBetween(20, 21);
      assertThat(problem.values()).as(problem.name()).allMatch(Double::isFinite);
    }
  }

  @Test
  @Tag("slow")
  void everyBuiltInCheckPasses() {
    List<Check> checks = Validation.run();
    assertThat(checks).filteredOn(check -> check.result() == Check.Result.FAIL).isEmpty();
    assertThat(checks)
        .filteredOn(
            check -> check.quantity().equals("order") && check.problem().startsWith("order-"))
        .extracting(Check::variant)
        .hasSize(15)
        .containsOnly("bs3", "rk4", "dp5", "dop853", "stiff");
    assertThat(checks).hasSizeGreaterThan(400);
  }

  @ParameterizedTest
  @ValueSource(strings = {"noise", "lyapunov", "stability", "cycles"})
  void aSampleOfEachSuitePasses(String suite) {
    List<Check> checks =
        ReferenceData.use(
            root -> {
              Supplier<List<Check>> task =
                  switch (suite) {
                    case "noise" -> NoiseSuite.tasks().get(7);
                    case "lyapunov" -> LyapunovSuite.tasks().get(1);
                    case "stability" -> StabilitySuite.tasks(root.resolve("stability")).get(0);
                    default -> CycleSuite.tasks(root.resolve("stability")).get(0);
                  };
              return task.get();
            });
    assertThat(checks).extracting(Check::result).containsOnly(Check.Result.PASS);
  }

  @Test
  void catchesAWrongTableauEntry() {
    assertCaught(
        "order-off-grid",
        good ->
            new Tableau(
                good.order(),
                good.nodes(),
                shifted(good.stages(), 2),
                good.result(),
                good.errors(),
                good.dense(),
                good.trackedOrder()));
  }

  @Test
  void catchesAnInterpolantThatIsOnlyCubic() {
    assertCaught(
        "order-off-grid",
        good ->
            good.order() != 5
                ? good
                : new Tableau(
                    5,
                    good.nodes(),
                    good.stages(),
                    good.result(),
                    good.errors(),
                    List.of(),
                    good.trackedOrder()));
  }

  @Test
  void catchesStepsThatPassOverBreakpoints() {
    assertCaught(
        "order-jump",
        good ->
            new Tableau(
                good.order(),
                good.nodes(),
                good.stages(),
                good.result(),
                good.errors(),
                good.dense(),
                1));
  }

  @Test
  void reportsAWrongValueAndKeepsNamesAsText() throws Exception {
    Files.writeString(folder.resolve("a&b'c.problem"), HEAD + "value: y(0) = 77\n");
    List<Check> checks = Validation.run(folder);
    assertThat(checks.get(0).result()).isEqualTo(Check.Result.FAIL);
    byte[] xml = Validation.junitXml(checks).getBytes(StandardCharsets.UTF_8);
    Document report =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(xml));
    Element failure = (Element) report.getElementsByTagName("failure").item(0);
    assertThat(failure.getAttribute("message")).endsWith("y at t = 0");
    assertThat(((Element) failure.getParentNode()).getAttribute("classname")).isEqualTo("a&b'c");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ends: diverged", "events: 1", "ends: ok at 1"})
  void missesWhatDoesNotHappen(String line) throws IOException {
    Files.writeString(folder.resolve("a.problem"), HEAD + line);
    assertThat(Validation.run(folder).get(0).result()).isEqualTo(Check.Result.FAIL);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          valeu: y(1) = 2 | line 4: unknown key 'valeu'; did you mean 'value'
          value: z(1) = 2 | line 4: the model has no state or output 'z'
          value: y(3) = 2 | line 4: the time 3 is outside the span
          value: y = 2 | line 4: expected NAME(TIME) = VALUE
          exact: y = y | line 4: a closed form may use only t
          table: none.csv | none.csv
          span: 1..2 | line 4: 'span' is already given on line 3
          ends: badly | line 4: unknown status 'badly'
          tolerance: 1 | nothing is expected
          """)
  void refusesABadFileByLine(String line, String message) throws IOException {
    Files.writeString(folder.resolve("a.problem"), HEAD + line);
    assertThatThrownBy(() -> Validation.run(folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void anEmptyFolderIsNoPass() {
    assertThatThrownBy(() -> Validation.run(folder)).hasMessageContaining("no .problem file");
  }

  private static void assertCaught(String problem, UnaryOperator<Tableau> fault) {
    ProblemSuite suite =
        new ProblemSuite(
            job ->
                job.settings().method() == Method.DP5
                    ? job.withMethod(fault.apply(Tableau.of(Method.DP5)))
                    : job);
    List<Check> checks =
        ReferenceData.use(
            root ->
                Validation.run(
                    Stream.of(
                        suite.tasks(
                            root.resolve("problems/" + problem + ".problem"),
                            TableOptions.DETECT))));
    assertThat(checks)
        .filteredOn(check -> check.quantity().equals("order") && check.variant().equals("dp5"))
        .singleElement()
        .extracting(Check::result)
        .isEqualTo(Check.Result.FAIL);
  }

  /** Moves a little weight within a stage, so that its row sum stays right. */
  private static List<List<Double>> shifted(List<List<Double>> stages, int stage) {
    List<List<Double>> all = new ArrayList<>(stages);
    all.set(stage, List.of(stages.get(stage).get(0) + 1e-3, stages.get(stage).get(1) - 1e-3));
    return all;
  }
}
