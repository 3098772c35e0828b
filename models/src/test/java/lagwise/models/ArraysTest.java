package lagwise.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.solver.spi.system.DelaySystem;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArraysTest {
  private static final SolverSettings TIGHT =
      SolverSettings.defaults().withRtol(1e-10).withAtol(1e-12);

  /** Equal systems are solved by the same code, and so to the same bits. */
  @Property(tries = 150, seed = "16")
  @net.jqwik.api.Tag("slow")
  void anArrayEqualsItsUnrolledModel(@ForAll long seed) {
    TwinModels twins = new TwinModels(seed);
    Definition arrays = Definition.of(twins.withArrays());
    Definition plain = Definition.of(twins.writtenOut());
    assertThat(expressions(arrays)).as(twins.text()).isEqualTo(expressions(plain));
    assertThat(arrays.columns().keySet().stream().map(TwinModels::plainName))
        .containsExactlyElementsOf(plain.columns().keySet());
  }

  @Property(tries = 4, seed = "17")
  void anArrayIsSolvedToTheSameBitsAsItsUnrolledModel(@ForAll long seed) {
    TwinModels twins = new TwinModels(seed);
    Times times = Times.at(0, 2, 2);
    Solution arrays = twins.withArrays().solve(times, SolverSettings.defaults());
    Solution plain = twins.writtenOut().solve(times, SolverSettings.defaults());
    assertThat(arrays.outcome().status()).isEqualTo(Status.OK);
    for (String column : arrays.columns()) {
      assertThat(arrays.at(2, column)).isEqualTo(plain.at(2, TwinModels.plainName(column)));
    }
  }

  private static List<Object> expressions(Definition model) {
    List<Object> all = new ArrayList<>(model.outputs().values());
    model.system().parameters().forEach(parameter -> all.add(parameter.defaultValue()));
    for (DelaySystem.State state : model.system().states()) {
      all.addAll(
          List.of(state.derivative(), state.initial(), state.history(), state.nonnegative()));
    }
    model
        .system()
        .events()
        .forEach(event -> all.addAll(List.of(event.trigger(), event.assignments())));
    return all;
  }

  @Test
  void aChainOfCompartmentsGivesThePoissonDistribution() {
    Model chain =
        Model.parse("index i = 0..5; x[i]' = x[i - 1] - x[i]; x[0]' = -x[0]; init x[0] = 1");
    Solution solution = chain.solve(Times.at(0, 2, 2), TIGHT);
    double expected = Math.exp(-2);
    for (int i = 0; i <= 5; expected *= 2.0 / ++i) {
      assertThat(solution.at(2, "x[" + i + "]")).isCloseTo(expected, within(1e-9));
    }
  }

  @Test
  void delaysMayDifferByElement() {
    Model model =
        Model.parse(
            """
            index i, j = 1..3
            param d[i, j] = i + j/4
            u[j]' = 1; history u[j] = t
            dy[i]/dt = sum(j, u[j](t - d[i, j]))
            """);
    Solution solution = model.with("d[2, 3]", 1).solve(Times.at(0, 4, 4), TIGHT);
    // The integral of t - d from 0 to 4 is 8 - 4d.
    assertThat(solution.at(4, "y[1]")).isCloseTo(24 - 4 * 4.5, within(1e-9));
    assertThat(solution.at(4, "y[2]")).isCloseTo(24 - 4 * (2.25 + 2.5 + 1), within(1e-9));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          index i = -1..1; param v[i] = 10*i                                      | v[-1]  | -10
          index i = 1..4 cyclic; param w[i] = i, v[i] = w[i - 6]                  | v[1]   | 3
          index a = kid, old; param v[a] = a, v[old] = 7                          | v[old] | 7
          index a = kid, old; param v[old] = 1, v[kid] = 2                        | v[kid] | 2
          index a = "0-4", "5+"; param w[a] = a, v = w["5+"] + sum(a, a == "0-4") | v      | 3
          index a = p, q, r; index c = r, p; param w[a] = a, v[c] = w[c]          | v[r]   | 3
          index a = p, q, r; index c = r, p; param v[c] = sum(a, a*(a == c))      | v[r]   | 3
          index a = p, q, r; param w[a] = a, v[a] = w[a - 1], v[p] = 0            | v[r]   | 2
          index a = p, q; q = w[q]; w[a] = a; param v = q                         | v      | 2
          index i, j = 1..3; param v[i, j] = 1, v[i, i] = 2                       | v[2,2] | 2
          index i, j = 1..3; param v[i, j] = 1, v[1, j] = 2, v[i, 1] = 3, v[1, 1] = 4 | v[2,1] | 3
          index i = 1..5, k = 2..4; param v[1] = 1, v[k] = 2, v[5] = 3            | v[5]   | 3
          index i = 1..1; param v[1] = 2, v[i] = 1                                | v[1]   | 2
          param v[1] = 4, v[2] = v[1]^2                                           | v[2]   | 16
          index i = 1..n; n = 2*m; m = 2; param w[i] = i, v[i] = w[n + 1 - i]     | v[1]   | 4
          index i = 1..3; w[i] = i; param v[i] = if(i > 1, w[i - 1], 9)           | v[1]   | 9
          index i = 1..3; w[i] = i; param v[i] = w[i]/sum(i, w[i])                | v[3]   | 0.5
          index i, j = 1..3; param v = sum(i, j, i*10^j)                          | v      | 6660
          index i = 1..4; c[i] = c[i + 1] + i; c[4] = 4; param v = c[1]           | v      | 10
          index i = 1..3; f[i](z) = i*z; g(z) = sum(i, f[i](z)); param v = g(2)   | v      | 12
          index i = 1..3; y[i]' = 0; init y[i] = i; param v = y_init[2]           | v      | 2
          index i = 1..3; y'[i] = 0; init y = 4                                   | y[2]_init | 4
          index i = 1..2; sum(p, q) = p + q; param v[i] = sum(i, 5)               | v[2]   | 7
          index = 1; sum = 2; matrix = 3; rows = 4; cyclic = 5; param v = index + sum + matrix + rows + cyclic | v | 15
          index i = 1..2; at[i] = i; param v = at[2]; at[3]: x = 1; when [x + 1] > 1: x = 0 | v | 2
          """)
  void gives(String statements, String name, double value) {
    assertThat(Model.parse("x' = 0; " + statements).value(name)).isEqualTo(value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          y[i]' = y[i + 1]                       | model:2:11: this subscript is 4 when i = 3, but 'y' runs over 1..3
          y[i]' = sum(j, x[i - j + 1])           | is 0 when i = 1, j = 2
          y[i]' = 0; y[7]' = 1                   | this subscript is 7, but 'y' runs over 1..3
          y[i]' = x[i/2]                         | whole number, but is 0.5 when i = 1
          y[i]' = x[j]                           | the index 'j' has no value here
          y[i]' = x                              | 'x' is an array; name an element, such as x[1]
          y[i]' = x[i, i]                        | takes 1 subscript, but is given 2
          y[i + 1]' = 0                          | an index by itself or one value
          y[k]' = 0                              | there is no index or label 'k'
          y[a]' = y[1]                           | 'y' runs over kid, old
          y[a]' = y[kdi]                         | did you mean 'kid'?
          y[a]' = x[a]                           | this subscript is kid when a = kid
          y[kid]' = 0                            | nothing defines 'y[old]'
          x[j]' = 1                              | 'x[1]' is already defined on line 1
          init x[2] = 1, x[2] = 2                | 'x[2]' already has an initial value
          param C[1, j] = 1, C[i, 1] = 2, C[i, j] = 0 | 'C[1,1]' is already defined
          param p[i] = 1; p[1] = 2               | one kind of statement
          param p[i] = 1/(i - 2)                 | 'p[2]' must be a finite number
          param p[i] = x[i]                      | cannot depend on a state
          param n = 3; index k = 1..n            | cannot use 'n'; name a size without 'param'
          param n = 2; y' = x[n]                 | cannot use 'n'
          c[i] = c[4 - i]                        | c[1] -> c[3] -> c[1]
          y[i]' = x[i](t + 2 - i)                | its delay is -1.0 when i = 1
          param k = 1; y' = k[1]                 | 'k' is not an array
          y' = sum(x)                            | a sum runs over a declared index
          y' = matrix("m.csv")                   | an array with one or two indices
          index k = 3..1                         | ends before it begins
          index k = p, p                         | the label 'p' is given twice
          at 1: x[i] = 1, x[j] = 2               | 'x[1]' is assigned twice
          at 1,000: x[i] = 1                     | decimal point
          index k = 1..1e9                       | at most 100,000 values
          index k = 1..1e5; y[k]' = 0            | at most 100,000 states
          index k, m = 1..9e4; y[k]' = sum(m, y[m]) | 20,000,000 operations
          index k, m = 1..9e3; param C[k, m] = 1 | 20,000,000 operations
          index k = 1..9e4; at k: x[1] = 1       | at most 5,000 events
          """)
  void refuses(String statements, String message) {
    String base = "index i, j = 1..3; index a = kid, old; x[i]' = 0\n";
    assertThatThrownBy(() -> Model.parse(base + statements))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aBareNameStandsForAllItsElements() {
    Model model =
        Model.parse(
                """
                index a = kid, old
                param N[a] = 1   # people
                I[a]' = N[a]; z' = 0
                twice[a] = 2*I[a]
                nonnegative I; infected I; output twice
                """)
            .with("N", 5)
            .with("N[old]", 6)
            .with("I", 2);
    assertThat(Definition.of(model).inputValues()).containsExactly(5, 6, 2, 2, 0);
    assertThat(model.outputs()).containsExactly("twice[kid]", "twice[old]");
    assertThat(model.description("N[old]")).isEqualTo("people");
    assertThat(Definition.of(model).infections().states()).containsExactly(0, 1);
    assertThat(Definition.of(model).system().states())
        .extracting(DelaySystem.State::nonnegative)
        .containsExactly(true, true, false);
    assertThatThrownBy(() -> model.with("N[2]", 1)).hasMessageContaining("runs over kid, old");
    assertThatThrownBy(() -> model.value("N")).hasMessageContaining("such as N[kid]");
  }

  @Test
  void warnsOnceForAllElements() {
    Model model = Model.parse("index i = 1..9; param idle[i] = 1; x[i]' = x[i](1 - x[i])");
    assertThat(model.warnings())
        .satisfiesExactly(
            first -> assertThat(first).contains("to multiply"),
            second -> assertThat(second).contains("'idle' is never used"));
  }

  @Test
  void anIndexBeforeTheColonGivesEachElementItsEvent() {
    Solution solution =
        Model.parse("index i = 1..2; v[i]' = i; n' = 0; when v[i] > 1: v[i] = 0, n = n + 1")
            .solve(Times.at(0, 0.75, 0.75), TIGHT);
    assertThat(solution.events())
        .extracting(Solution.Event::label)
        .containsExactly("when v[i] > 1 (i = 2)");
    assertThat(solution.at(0.75, "v[1]")).isCloseTo(0.75, within(1e-9));
    assertThat(solution.at(0.75, "v[2]")).isCloseTo(0.5, within(1e-9));
  }

  @Test
  @Tag("slow")
  void aLongSumAndALongRecursionNeedNoDeepStack() {
    Model model =
        Model.parse(
            "index i = 1..2e4; c[i] = c[i + 1] + w[i]; c[2e4] = w[2e4]; param w[i] = i;"
                + " param both = c[1] + sum(i, w[i]); x' = both");
    assertThat(model.value("both")).isEqualTo(20_000.0 * 20_001);
  }

  private static Model network(String more) {
    InputTables ring =
        TwinModels.matrixOf(
            IntStream.range(0, 300)
                .mapToObj(i -> new InputTables.Entry(i, (i + 1) % 300, i + 1))
                .toList());
    String text =
        """
        index i, j = 1..300
        param A[i, j] = matrix("ring"), k = 2
        pull[i, j] = k*A[i, j]*(x[j] - x[i])/3
        x[i]' = sum(j, pull[i, j])
        """;
    return Model.parse(text + more, "network", ring);
  }

  @Test
  void aSparseMatrixCostsOnlyItsOtherEntries() {
    Model model = network("");
    assertThat(model.parameters()).hasSize(301).startsWith("A[1,2]", "A[2,3]");
    Definition definition = Definition.of(model);
    assertThat(definition.system().states().get(4).derivative())
        .isEqualTo(definition.expression("k*A[5,6]*(x[6] - x[5])/3"));
  }

  @Test
  void itsZerosAreRefusedAValueUnlessTheyAreDeclared() {
    for (String name : List.of("A[1,7]", "A")) {
      assertThatThrownBy(() -> network("").with(name, 1))
          .hasMessageContainingAll("mostly zeros", "add: param A[1,");
    }
    Definition declared = Definition.of(network("param A[1, 7] = 0").with("A[1,7]", 1));
    assertThat(declared.system().states().get(0).derivative())
        .isEqualTo(declared.expression("pull[1,2] + k*A[1,7]*(x[7] - x[1])/3"));
  }

  @Test
  void anEventMayChangeTheZerosOfASparseMatrix() {
    String text =
        "index i, j = 1..11; param A[i, j] = matrix(\"m\"); x' = sum(i, j, A[i, j]); at 1: A[2, 2] = 5";
    Model model =
        Model.parse(text, "m", TwinModels.matrixOf(List.of(new InputTables.Entry(0, 0, 1))));
    assertThat(model.solve(Times.at(0, 2, 2), TIGHT).at(2, "x")).isCloseTo(7, within(1e-9));
  }
}
