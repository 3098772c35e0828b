package lagwise.validation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import lagwise.analysis.Ensemble;
import lagwise.analysis.Variation;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;
import lagwise.io.Output;
import lagwise.models.Model;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Element;
import org.xml.sax.InputSource;

class BaselineTest {
  private static final String DECAY =
      "param k = 1, tau = 1; x' = -k*x; y' = -y(t - tau); init x = 1, y = 1; ";

  /**
   * A file of version 1, with values from the closed forms. It must open in every later release.
   */
  private static final String VERSION_1 =
      """
      # lagwise baseline: 1
      # model: decay.dde
      # set: x_init = 2
      # method: dp5, rtol = 1e-9, atol = 1e-12, atol y = 1e-10, max-step = 0.5, max-steps = 10000000
      # span: 0..2
      # members: 2
      # times: 2
      # inputs: 1
      member,tau,t,x,y,status
      4,1,1,0.7357588823428847,0,ok
      4,1,2,0.2706705664732254,-0.5,ok
      5,-1,1,,,invalid
      5,-1,2,,,invalid
      """;

  /** Its measures are exp(-2k), and y(2) = -1/2 by the method of steps. */
  private static final String VERSION_2 =
      """
      # lagwise baseline: 2
      # model: decay.dde
      # method: dp5, rtol = 1e-9, atol = 1e-12, max-steps = 10000000
      # span: 0..2
      # members: 2
      # times: 1
      # inputs: 1
      # measure: end = final(x)
      # measure: <low> & "lost" = min(y)
      member,k,t,end,"<low> & ""lost""\",status
      0,1,2,0.1353352832366127,-0.5,ok
      1,2,2,0.01831563888873418,-0.5,ok
      """;

  @TempDir Path folder;

  private Baseline read(String text) throws IOException {
    return Baseline.read(Files.writeString(folder.resolve("file.baseline"), text));
  }

  @Test
  void aBaselineWithNoiseKeepsItsSeedPathsAndHalvings() {
    Model model = Model.parse("noise W; x' = -x(t - 1) + W; time 0..2");
    Path file = folder.resolve("noise.baseline");
    Baseline.record(
            Ensemble.of(model)
                .settings(SolverSettings.defaults().withStep(0.1).withHalvedStep())
                .seed(Long.MAX_VALUE - 1)
                .only(7, 9))
        .write(Output.file(file));

    assertThat(Baseline.read(file).check(model, 0)).isEmpty();
    assertThat(Baseline.read(file).check(Model.parse("noise W; x' = -x(t - 1) + 1.001*W")))
        .extracting(Drift::member)
        .containsExactly(7L, 8L, 9L);
  }

  @Test
  void readsVersionOne() throws IOException {
    assertThat(read(VERSION_1).check(Model.parse(DECAY))).isEmpty();
    assertThat(read("\uFEFF" + VERSION_1.replace("\n", "\r\n")).check(Model.parse(DECAY)))
        .isEmpty();
  }

  @Test
  void readsVersionTwoAndSaysWhichMeasureDrifted() throws IOException {
    assertThat(read(VERSION_2).check(Model.parse(DECAY))).isEmpty();
    List<Drift> drifts = read(VERSION_2).check(Model.parse(DECAY + "at 1: x = 2*x"));
    assertThat(drifts).extracting(Drift::variable).containsExactly("end", "end");
    assertThat(drifts.get(1).current()).isCloseTo(2 * Math.exp(-4), within(1e-9));
    assertThat(read(VERSION_2).check(Model.parse(DECAY.replace("x", "z"))))
        .hasSize(2)
        .allMatch(drift -> drift.note().startsWith("cannot be taken"));
  }

  @Test
  void measuresAreRecordedAloneOrWithSeriesAndCheckToTheBit() throws IOException {
    Model model =
        Model.parse(
            "param b = 2; I' = b*I(t - 0.1)*(1 - I) - I; init I = 0.1; infected I; infections I = b*I(t - 0.1)*(1 - I)");
    Ensemble plain =
        Ensemble.of(model).vary("b", Variation.parse("2,3")).times(Times.every(0, 2, 1));
    Map<String, String> measures =
        Map.of("-mean(I)", "-mean(I)", "max(I) >= 0.2", "max(I) >= 0.2", "r", "final(I)/R0");
    Path file = folder.resolve("new.baseline");
    for (Ensemble ensemble : List.of(plain, plain.keepSeries())) {
      Baseline.record(ensemble, measures).write(Output.file(file));
      assertThat(Baseline.read(file).measures()).isEqualTo(measures);
      assertThat(Baseline.read(file).check(model, 0)).isEmpty();
      assertThat(Baseline.read(file).check(model.with("I", 0.1 + 1e-9), 0))
          .extracting(Drift::variable)
          .contains("-mean(I)", "r")
          .filteredOn("I"::equals)
          .hasSize(ensemble.equals(plain) ? 0 : 2);
    }
    Baseline.record(plain).write(Output.file(file));
    assertThat(Files.readString(file)).startsWith("# lagwise baseline: 1\n");
    assertThatThrownBy(() -> Baseline.record(plain, Map.of("status", "max(I)")))
        .hasMessageContaining("a column's name");
  }

  @Test
  void theJunitReportHasATestForEachVariableAndKeepsNamesAsText() throws Exception {
    Baseline baseline = read(VERSION_2);
    String xml = baseline.junitXml(baseline.check(Model.parse(DECAY + "at 1.5: y = y - 1")));
    Element suite =
        DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .parse(new InputSource(new StringReader(xml)))
            .getDocumentElement();
    assertThat(suite.getAttribute("tests") + " " + suite.getAttribute("failures")).isEqualTo("3 1");
    Element failure = (Element) suite.getElementsByTagName("failure").item(0);
    assertThat(((Element) failure.getParentNode()).getAttribute("name"))
        .isEqualTo("<low> & \"lost\"");
    assertThat(failure.getAttribute("message")).contains("in 2 of 2 members", "was -0.5, is -1.");
  }

  @Test
  void saysWhichStateOfWhichMemberDriftedWhenAndByHowMuch() throws IOException {
    List<Drift> drifts = read(VERSION_1).check(Model.parse(DECAY + "at 1.5: y = y + 0.001"));
    assertThat(drifts).hasSize(1);
    Drift drift = drifts.get(0);
    assertThat(List.<Object>of(drift.member(), drift.variable(), drift.since()))
        .containsExactly(4L, "y", 2.0);
    assertThat(drift.current() - drift.recorded()).isCloseTo(0.001, within(1e-12));
    assertThat(read(VERSION_1).check(Model.parse(DECAY + "at 1.5: y = y + 0.001"), 0.01)).isEmpty();
  }

  @Test
  void notesAnEarlyEndAndALostColumn() throws IOException {
    assertThat(read(VERSION_1).check(Model.parse(DECAY + "at 1.5: stop")))
        .extracting(Drift::note)
        .containsExactly(
            "was ok, is stopped",
            "only one of the two has a value",
            "only one of the two has a value");
    assertThat(read(VERSION_1).check(Model.parse(DECAY.replace("y", "z"))))
        .extracting(Drift::note)
        .containsOnly("the model no longer has it");
  }

  @Test
  void whatIsWrittenChecksToTheBit() {
    Model model = Model.parse(DECAY + "output β = log(y)").with("k", 1.0 / 7);
    Ensemble ensemble =
        Ensemble.of(model)
            .vary("tau", Variation.parse("normal(1,1)"))
            .members(40)
            .times(Times.every(-1.0 / 3, 3, 0.7))
            .settings(SolverSettings.defaults().withMethod(Method.RK4).withStep(0.03));
    Path file = folder.resolve("new.baseline");
    try (Output output = Output.file(file)) {
      Baseline.record(ensemble).write(output);
    }
    Baseline baseline = Baseline.read(file);
    assertThat(baseline.failed()).isBetween(1L, 20L);
    assertThat(baseline.check(model, 0)).isEmpty();
    assertThat(baseline.check(model.with("y", 1 + 1e-12), 0)).isNotEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          baseline: 1 | baseline: 3 | needs a later Lagwise
          lagwise | other | is not a baseline
          members: 2 | members: 3 | rows are missing
          members: 2 | members: 1 | more rows
          5,-1,2 | 5,-1,3 | out of order
          -0.5 | -O.5 | line 11
          rtol = 1e-9 | rtol = 2 | line 4
          """)
  void refusesADamagedFile(String part, String replacement, String message) {
    assertThatThrownBy(() -> read(VERSION_1.replace(part, replacement)))
        .hasMessageContaining(message);
  }

  /** I(20) is 1, and e^4 after the change. The peak is e^20. */
  @Test
  void aChangeFarBelowThePeakIsWarnedOfAndFailsPointwise() {
    String wave = "I' = I*if(t < 10, 2, if(t < 16, -2, %s)); init I = 1; output minus = -I";
    Model before = Model.parse(wave.formatted(-2));
    Model after = Model.parse(wave.formatted(-1));
    Baseline baseline = Baseline.record(Ensemble.of(before).times(Times.every(0, 20, 5)));
    List<Diagnostic> warnings = new ArrayList<>();

    assertThat(baseline.check(before, warnings::add)).isEmpty();
    assertThat(warnings).isEmpty();
    assertThat(baseline.check(after, warnings::add)).isEmpty();
    assertThat(warnings).hasSize(2);
    assertThat(warnings).extracting(Diagnostic::code).containsOnly(Code.HIDDEN_DRIFT);
    assertThat(warnings.get(0).values()).containsEntry("variable", "I").containsEntry("time", 20.0);
    assertThat(warnings.get(0).remedies()).containsExactly(Setting.POINTWISE.to());
    assertThat(warnings.get(0).text())
        .contains("I(20) went from 1 to 54.6", "Baseline.pointwise()");

    List<Drift> drifts = baseline.pointwise().check(after, warnings::add);
    assertThat(warnings).hasSize(2);
    assertThat(drifts).extracting(Drift::variable).containsExactly("I", "minus");
    assertThat(drifts.get(0).since()).isEqualTo(20);
    assertThat(drifts.get(0).current()).isCloseTo(Math.exp(4), within(0.01));
    assertThat(drifts.get(0).allowed()).isCloseTo(1e-5, within(1e-7));
  }

  /** The outputs meet the zeros of sin t, and the shift is within the solver's tolerance. */
  @Test
  void aZeroCrossingAndATailBelowAtolAreNoPointwiseDrift() {
    String model = "x' = 0; output y = sin(pi*t) + %1$s*t*(4.5 - t), z = exp(-9*t) + %1$s/1000";
    Baseline baseline =
        Baseline.record(
            Ensemble.of(Model.parse(model.formatted(0))).times(Times.every(0, 4.5, 0.5)));
    Model shifted = Model.parse(model.formatted(1e-6));
    List<Diagnostic> warnings = new ArrayList<>();

    assertThat(baseline.check(shifted, warnings::add)).isEmpty();
    assertThat(warnings).isEmpty();
    assertThat(baseline.pointwise().check(shifted)).isEmpty();
    assertThat(baseline.pointwise().check(shifted, 0)).hasSize(2);
  }
}
