package lagwise.validation.internal.papers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import lagwise.diagnostics.text.UserText;
import lagwise.models.Model;
import lagwise.solver.ComputationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WorkedPartTest {
  private final List<List<String>> ran = new ArrayList<>();
  private int status;

  /** Checks a claim against a command that prints a fixed table. */
  private Claim claim(String lines) {
    Commands commands =
        (words, folder, out) -> {
          ran.add(words);
          out.write("t,y,kind\n0,-3,a\n1,4,b\n2,,b\n".getBytes(UTF_8));
          out.commit();
          return new Commands.Result(status, List.of("lagwise: it diverged"));
        };
    PaperPart part =
        PaperPart.read(Path.of("x.paper"), ("claim: 1\n" + lines).lines().toList()).get(0);
    Shell shell = new Shell(commands, Path.of(""));
    return Claim.of(
        new WorkedPart(
            part, Model.builtIn("seiqrd"), shell, new HashMap<>(), UserText.shellWord("it's $1")));
  }

  @ParameterizedTest
  @CsvSource({
    "0.690928, 0.69093, true",
    "0.690928, 0.69028, false",
    "0.0324, 0.032, true",
    "0.0324, 0.0320, false",
    "-0.0000366, 0.000037, false",
    "16363636.3636, 16363636.3671, true",
    "16363637.3636, 16363636.3671, false"
  })
  void agreementIsToThePrintedDigits(double value, String printed, boolean agrees) {
    assertThat(Values.agrees(value, printed)).isEqualTo(agrees);
  }

  @Test
  void theVerdictAndTheTextFollowFromTheTable() {
    String steps =
        "run: solve\ntake: a = y where kind=a, b = y where kind=b and t<2\nlet: c = a^2 + b\ncomputed: {c}\n";
    assertThat(claim(steps + "agrees: c = 13").verdict()).isEqualTo(ClaimVerdict.REPRODUCED);
    Claim wrong = claim(steps + "agrees: c = 14\nholds: a < b");
    assertThat(wrong.verdict()).isEqualTo(ClaimVerdict.DIFFERS);
    assertThat(List.of(wrong.printed(), wrong.computed())).containsExactly("14", "13");
  }

  @Test
  void settingsReachBothTheCommandAndTheFormulas() {
    Claim claim = claim("set: T=10\nrun: fit --data DATA\n  --a 'b c'\nagrees: beta = 0.7975");
    assertThat(claim.verdict()).isEqualTo(ClaimVerdict.REPRODUCED);
    assertThat(ran)
        .containsExactly(
            List.of("fit", "seiqrd", "--set", "T=10", "--data", "it's $1", "--a", "b c"));
  }

  @ParameterizedTest
  @CsvSource({"max(y)", "y where t>5", "rises(y) where t=0", "z"})
  void aMissingNumberGivesNoVerdict(String pick) {
    assertThatThrownBy(() -> claim("run: solve\ntake: a = " + pick + "\nholds: a > 0"))
        .isInstanceOf(ComputationException.class);
  }

  @Test
  void onlyACommandThatIsTriedMayFail() {
    status = 1;
    assertThat(claim("try: solve\nholds: not failed").verdict()).isEqualTo(ClaimVerdict.DIFFERS);
    assertThatThrownBy(() -> claim("run: solve\nholds: not failed"))
        .hasMessage("it diverged (from: lagwise solve seiqrd)");
  }
}
