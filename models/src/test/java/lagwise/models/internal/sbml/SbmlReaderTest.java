package lagwise.models.internal.sbml;

import static lagwise.models.internal.sbml.Sbml.file;
import static lagwise.models.internal.sbml.Sbml.list;
import static lagwise.models.internal.sbml.Sbml.math;
import static lagwise.models.internal.sbml.Sbml.model;
import static lagwise.models.internal.sbml.Sbml.parameters;
import static lagwise.models.internal.sbml.Sbml.rule;
import static lagwise.models.internal.sbml.Sbml.tag;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Small SBML models whose solutions are known in closed form, and files that must be refused. */
class SbmlReaderTest {
  private static final String DECAY =
      model(
          list("Compartments", "<compartment id='cell' size='2' constant='false'/>"),
          list(
              "Species",
              "<species id='S' name='Sub&#10;x = 1' compartment='cell' initialAmount='6e-12'/>"),
          parameters("k=100"),
          list(
              "Reactions",
              tag(
                  "reaction",
                  "id='J'",
                  list("Reactants", "<speciesReference species='S' stoichiometry='2'/>"),
                  tag(
                      "kineticLaw",
                      "",
                      math("(times k S cell)"),
                      list("LocalParameters", "<localParameter id='k' value='0.25'/>")))));

  private static double at(Model model, double time, String column) {
    Times times = Times.at(0, time + 1, time);
    return model.solve(times, model.defaultSettings(), false, List.of(column)).at(time, column);
  }

  private static double at(String sbml, double time, String column) {
    return at(Model.parse(sbml), time, column);
  }

  private static String with(String sbml, String more) {
    return sbml.replace("</model>", more + "</model>");
  }

  private static void assertRefused(String sbml, String message) {
    assertThatThrownBy(() -> Model.parse(sbml))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message)
        .hasMessageMatching("(?s)model:\\d+:\\d+: .*");
  }

  @Test
  void tinyAmountsKeepTheirDigitsAlsoAfterConversion() {
    Model model = Model.parse(Model.parse(DECAY).text());
    double amount = 6e-12 * Math.exp(-5);
    assertThat(at(model, 10, "S_amount") / amount).isCloseTo(1, within(1e-5));
    assertThat(at(model.with("cell", 4), 10, "S") / amount).isCloseTo(0.25, within(1e-5));
    assertThat(at(model.with("J_k", 0.5), 5, "J") / amount).isCloseTo(0.5, within(1e-5));
    assertThat(model.description("S")).isEqualTo("Sub x = 1");
  }

  @Test
  void aGrowingCompartmentDilutes() {
    String growing = with(DECAY, list("Rules", rule("rateRule", "cell", "1")));
    assertThat(at(growing, 2, "S") * 1e12).isCloseTo(6 * Math.exp(-1) / 4, within(1e-5));
  }

  @Test
  void aDelayedEventAssignsAConcentrationInTheCompartmentAsItThenIs() {
    String event =
        tag(
            "event",
            "",
            tag("trigger", "", math("(geq $time 1)")),
            tag("delay", "", math("2")),
            list("EventAssignments", rule("eventAssignment", "S", "cell")));
    String sbml = with(DECAY, list("Rules", rule("rateRule", "cell", "1")) + list("Events", event));
    assertThat(at(sbml, 3, "S_amount")).isCloseTo(3 * 5, within(1e-9));
  }

  @Test
  void anInitialAssignmentHoldsBeforeTheStartButNotAfter() {
    String sbml =
        model(
            parameters("x~0", "y~0", "z~0", "p~1", "q=0"),
            list(
                "InitialAssignments",
                rule("initialAssignment", "x", "(times 3 $time)"),
                rule("initialAssignment", "q", "(times 2 p)")),
            list(
                "Rules",
                rule("rateRule", "x", "1"),
                rule("assignmentRule", "y", "($delay x 2)"),
                rule("assignmentRule", "z", "($delay ($rateOf x) 2)")),
            list(
                "Events",
                tag(
                    "event",
                    "",
                    tag("trigger", "", math("(gt $time 1)")),
                    list("EventAssignments", rule("eventAssignment", "p", "5")))));
    Solution solution = Model.parse(sbml).solve(Times.at(0, 3, 1, 3), SolverSettings.defaults());
    Map.of(
            "y",
            new double[] {-3, 1},
            "z",
            new double[] {3, 1},
            "p",
            new double[] {1, 5},
            "q",
            new double[] {2, 2})
        .forEach(
            (name, values) ->
                assertThat(solution.column(name)).as(name).containsExactly(values, within(1e-9)));
  }

  @Test
  void evaluatesMathml() {
    Map<String, Double> values = new LinkedHashMap<>();
    values.put("(quotient (minus x) 2)", -3.0);
    values.put("(rem (minus x) 2)", -1.0);
    values.put("(root (degree 3) (minus -1 x))", -2.0);
    values.put("(log (logbase 2) (plus x 1))", 3.0);
    values.put("(factorial x)", 5040.0);
    values.put("(factorial (minus x 6))", 1.0);
    values.put("(ceiling (divide x 2))", 4.0);
    values.put("(power (minus x) 2)", 49.0);
    values.put("(minus x (minus x (divide x (times x 2))))", 0.5);
    values.put("(plus (xor x x x) (lt 1 x 5) (implies x 0) (and))", 2.0);
    values.put("(arcsinh (sinh (minus x)))", -7.0);
    values.put("(arccoth (coth (divide x 7)))", 1.0);
    values.put("(piecewise (piece 1 (gt x 8)) (piece 2 (gt x 6)) (otherwise 3))", 2.0);
    values.put("(F <cn_type='e-notation'>2<sep/>1</cn> <cn_type='rational'>1<sep/>4</cn>)", 19.75);
    values.put("(plus 1 ".repeat(300) + "x" + ")".repeat(300), 307.0);
    List<String> formulas = List.copyOf(values.keySet());
    String sbml =
        model(
            list(
                "FunctionDefinitions",
                tag(
                    "functionDefinition",
                    "id='F'",
                    math("(lambda (bvar y) (bvar x) (minus y x))"))),
            parameters(
                IntStream.rangeClosed(0, formulas.size())
                    .mapToObj(i -> i == formulas.size() ? "x=7" : "v" + i + "~0")
                    .toArray(String[]::new)),
            list(
                "Rules",
                IntStream.range(0, formulas.size())
                    .mapToObj(i -> rule("assignmentRule", "v" + i, formulas.get(i)))
                    .toArray(String[]::new)));
    Solution solution = Model.parse(sbml).solve(Times.at(0, 1, 1), SolverSettings.defaults());
    values.forEach(
        (formula, value) ->
            assertThat(solution.at(1, "v" + formulas.indexOf(formula)))
                .as(formula)
                .isCloseTo(value, within(1e-12)));
  }

  @Test
  void idsThatTheLanguageNeedsAreRenamedWithAWarning() {
    Model model =
        Model.parse(
            model(
                parameters("t=2", "exp=3", "log=4", "pi=5", "sum~0", "time~0"),
                list(
                    "Rules",
                    rule("rateRule", "sum", "(plus t exp log pi (exp (minus t 2)))"),
                    rule("assignmentRule", "time", "($delay sum 1)"))));
    assertThat(model.parameters()).containsExactly("t_", "exp_", "log", "pi");
    assertThat(model.diagnostics())
        .extracting(Diagnostic::code)
        .containsExactly(Code.SBML_READING, Code.SBML_READING);
    assertThat(at(model, 2, "time")).isCloseTo(15, within(1e-9));
  }

  private static String algebraic(String... formulas) {
    return model(
        parameters("x~0", "y~0", "k=2"),
        list(
            "Rules",
            Stream.of(formulas)
                .map(one -> tag("algebraicRule", "", math(one)))
                .toArray(String[]::new)));
  }

  @Test
  void solvesAlgebraicRulesOrSaysWhyNot() {
    String coupled = algebraic("(minus (plus x y) $time)", "(minus (times k x) y)");
    assertThat(at(coupled, 6, "y")).isCloseTo(4, within(1e-12));
    assertThat(at(algebraic("(minus (exp (times k x)) 5)"), 1, "x"))
        .isCloseTo(Math.log(5) / 2, within(1e-12));
    assertThat(Model.parse(algebraic("(plus x y)")).warnings())
        .singleElement()
        .asString()
        .contains("'x' or 'y'");
    assertRefused(algebraic("(minus (times x x) 4)"), "cannot be solved for 'x'");
    assertRefused(algebraic("(plus x (floor x))"), "cannot be solved for 'x'");
    assertRefused(algebraic("(minus x 1)", "(minus x 2)"), "has no unknown");
    assertRefused(algebraic("(times (minus k 2) x)"), "gives 'x' no finite value");
  }

  private static String submodel(String id, String reference, String more) {
    return "<comp:submodel comp:id='" + id + "' comp:modelRef='" + reference + "' " + more + "/>";
  }

  @Test
  void flattensSubmodelsWithTheirConversionFactors() {
    String inner =
        tag(
            "comp:modelDefinition",
            "id='inner'",
            parameters("x~1", "k=1"),
            list("Rules", rule("rateRule", "x", "(times k $time)")));
    String replaces =
        tag(
            "comp:listOfReplacedElements",
            "",
            "<comp:replacedElement comp:submodelRef='a' comp:idRef='k' comp:conversionFactor='f'/>");
    String outer =
        tag(
            "model",
            "",
            list(
                "Parameters",
                "<parameter id='f' value='2'/>",
                tag("parameter", "id='K' value='12'", replaces)),
            tag(
                "comp:listOfSubmodels",
                "",
                submodel("a", "inner", ""),
                submodel("b", "inner", "comp:timeConversionFactor='f'")));
    Model model = Model.parse(file(outer + tag("comp:listOfModelDefinitions", "", inner)));
    assertThat(at(model, 4, "a__x")).isCloseTo(1 + 6 * 8, within(1e-9));
    assertThat(at(model, 4, "b__x")).isCloseTo(1 + 2, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          id='J'             | id='J' fast='true'       | model:6:19: fast reactions are not supported
          level='3'          | level='1'                | SBML Level 1 is not supported
          level='3'          | level='3' xmlns:f='http://www.sbml.org/sbml/level3/version1/fbc/version2' f:required='false' | package 'fbc' is not
          size='2'           | size='2,5'               | '2,5' is not a number
          id='k' value='100' | id='S'                   | the id 'S' is also on line 4
          id='cell'          | id='a; b'                | is not an id
          >cell<             | >cel<                    | unknown id 'cel'; did you mean 'cell'?
          >cell<             | >J<                      | 'J' is defined in terms of itself
          <times/>           | <int/>                   | <int> is not a function
          <times/>           | <divide/>                | takes 2 arguments, but is given 3
          listOfReactants    | listOfReactant           | does not belong in <reaction>
          </sbml>            | <sbml>                   | not well-formed XML
          >cell<             | >&cell;<                 | not well-formed XML
          """)
  void refusesByNameAndLine(String part, String replacement, String message) {
    assertRefused(DECAY.replace(part, replacement), message);
  }

  @Test
  void refusesWhatIsTooDeepOrGrowsExponentially() {
    assertRefused(
        algebraic("(abs ".repeat(1001) + "x" + ")".repeat(1001)), "nested more than 1,000");
    StringBuilder functions =
        new StringBuilder(tag("functionDefinition", "id='F0'", math("(lambda (bvar x) x)")));
    for (int i = 0; i < 40; i++) {
      functions.append(
          tag(
              "functionDefinition",
              "id='F" + (i + 1) + "'",
              math("(lambda (bvar x) (F%d (F%d x)))".formatted(i, i))));
    }
    assertRefused(
        with(algebraic("(F40 x)"), list("FunctionDefinitions", functions.toString())),
        "exceed 2,000,000 elements");
    assertRefused(
        with(DECAY, list("Rules", rule("assignmentRule", "cell", "($rateOf cell)"))),
        "its own rate of change");
  }

  @Test
  @Tag("slow")
  void refusesSubmodelsThatGrowExponentially() {
    StringBuilder models = new StringBuilder(tag("comp:modelDefinition", "id='m0'"));
    for (int i = 0; i < 40; i++) {
      models.append(
          tag(
              "comp:modelDefinition",
              "id='m" + (i + 1) + "'",
              tag(
                  "comp:listOfSubmodels",
                  "",
                  submodel("a", "m" + i, ""),
                  submodel("b", "m" + i, ""))));
    }
    String main = tag("model", "", tag("comp:listOfSubmodels", "", submodel("a", "m40", "")));
    assertRefused(
        file(main + tag("comp:listOfModelDefinitions", "", models.toString())), "500,000 elements");
  }

  @Property(tries = 200, seed = "31")
  void aDamagedFileIsReadOrRefusedWithItsPlace(@ForAll Random random) {
    List<String> parts = new ArrayList<>(List.of(DECAY.split("(?=[< '])", -1)));
    parts.set(
        1 + random.nextInt(parts.size() - 1),
        random.nextBoolean() ? "" : parts.get(random.nextInt(parts.size())));
    try {
      assertThat(Model.parse(String.join("", parts)).states()).isNotEmpty();
    } catch (BadInputException e) {
      assertThat(e).hasMessageMatching("(?s)model:\\d+:\\d+: .*");
    }
  }
}
