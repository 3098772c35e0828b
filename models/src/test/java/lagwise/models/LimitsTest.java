package lagwise.models;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import lagwise.solver.BadInputException;
import lagwise.solver.Times;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;

class LimitsTest {
  private static final String EVERYTHING =
      """
      # A model
      param a = 1, b = a/2
      input T = steps("f", u, v)
      f(p, q) = if(p < q, p^2, x(t - q))
      g = T(t - a)*y
      x' = f(x, b) - g(t - 1)
      dy/dt = min(x, 2) + y(t/2)
      init x = y + 1
      history y = sin(t)
      output z = x + y, g
      at a every 2 until 9: x = 0, a = 2
      once when x > 1 and y < 2: stop
      when x crosses b: y = -y
      time 0..10
      maxdelay 5
      infected x
      infections x = g
      """;
  private static final String[] PIECES =
      ("( ) [ ] , : = ' .. . ^ - * / < == ; # \" \\ \n \r ² ⁻ \0 \uD835 𝛽 \uFEFF t x y a f g T d dt"
              + " x_init 0 1e308 (0/0) not and at every until when once crosses stop param init"
              + " history output input time max if")
          .split(" ", -1);

  private static String lines(int count, IntFunction<String> line) {
    return IntStream.rangeClosed(1, count).mapToObj(line).collect(joining("\n", "\n", "\n"));
  }

  private static void assertRefused(String text, String cause) {
    assertThatThrownBy(() -> Model.parse(text))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause)
        .satisfies(e -> assertThat(e.getMessage()).hasSizeLessThan(500));
  }

  @Example
  void longSumsAndChainsNeedNoStack() {
    assertThat(Model.parse("param a = 1\nx' = 0\ninit x = a" + " + a".repeat(30_000)).value("x"))
        .isEqualTo(30_001);
    String names = lines(10_000, i -> "n" + i + " = n" + (i + 1) + " + 1");
    assertThat(Model.parse("x' = 0; init x = n1; param n10001 = 0" + names).value("x"))
        .isEqualTo(10_000);
    String parameters = lines(10_000, i -> "param n" + i + " = n" + (i + 1) + " + 1");
    assertThat(Model.parse("x' = n1; param n10001 = 0" + parameters).value("n1")).isEqualTo(10_000);
    assertRefused("x' = n1; n10001 = n1" + names, "in terms of itself");
  }

  @Example
  void sharedNamesDoNotBlowUp() {
    String doubling = lines(200, i -> "n" + i + " = n" + (i - 1) + " + n" + (i - 1));
    assertThat(Model.parse("param n0 = 1; x' = n200(t - 1); init x = n200" + doubling).value("x"))
        .isEqualTo(0x1p200);
  }

  @Example
  void statedLimitsHold() {
    assertThat(Model.constant("(".repeat(100) + "1" + ")".repeat(100))).isEqualTo(1);
    for (String opening : List.of("(", "-", "not ", "2^", "exp(")) {
      assertRefused("x' = " + opening.repeat(5_000) + "1", "nested");
    }
    assertRefused("#".repeat(1_000_001), "1,000,000");
    assertRefused(lines(5_001, i -> "x" + i + "' = 0"), "5,000");
    assertRefused(
        "x' = f60(x); f0(y) = sin(y)"
            + lines(60, i -> "f%d(y) = f%d(f%2$d(y))".formatted(i, i - 1)),
        "300,000");
    assertRefused(
        "x' = n60; n0 = x" + lines(60, i -> "n%d = n%d(t - 1) + n%2$d(t/2)".formatted(i, i - 1)),
        "300,000");
  }

  @Property(tries = 2000, seed = "1")
  @Tag("slow")
  void damagedTextIsReadOrRefusedWithItsPlace(@ForAll Random random) {
    StringBuilder text = new StringBuilder(EVERYTHING);
    for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
      int at = random.nextInt(text.length());
      String piece = random.nextBoolean() ? PIECES[random.nextInt(PIECES.length)] : "";
      text.replace(at, at + random.nextInt(4), piece);
      if (random.nextInt(10) == 0) {
        text.setLength(Math.max(10, Math.min(at, text.length())));
      }
    }
    try {
      Model model =
          Model.parse(text.toString(), "m", (f, u, v) -> List.of(new InputTables.Row(0, 1)));
      assertThat(model.states()).isNotEmpty();
      assertThat(model.spanWarnings(Times.span(0, 1))).hasSizeLessThan(2);
    } catch (BadInputException e) {
      assertThat(e.getMessage()).matches("(?s)m:\\d+:\\d+: .*\\^|m: there is no equation.*");
    }
  }
}
