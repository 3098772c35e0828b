package lagwise.cli.papers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import lagwise.cli.console.CommandRunner;
import lagwise.cli.papers.PaperResult.Verdict;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.text.UserText;
import lagwise.models.Model;
import lagwise.solver.ComputationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EvaluatedBlockTest {
  private final List<List<String>> ran = new ArrayList<>();
  private int status;

  /** Checks a claim against a command that prints a fixed table. */
  private EvaluatedBlock claim(String lines) {
    CommandRunner runner =
        (console, arguments) -> {
          ran.add(List.of(arguments));
          console.print("t,y,kind\n0,-3,a\n1,4,b\n2,,b\n");
          console.note("a note");
          console.report(Code.SOLVER_ERROR.of("try {}\n  details", Setting.RTOL.to(1e-9)));
          console.report(Code.FAILED.of("it diverged"));
          return status;
        };
    Block block = Block.parse("claim: 1\n" + lines).get(0);
    ReportCommands commands = new ReportCommands(runner, Path.of(""), line -> {});
    return new EvaluatedBlock(
        block, Model.builtIn("seiqrd"), commands, new HashMap<>(), UserText.shellWord("it's $1"));
  }

  @Test
  void theTranscriptShowsWarningsWithTheirFlagsButNoNotes() {
    assertThat(claim("run: solve\nholds: min(1, abs(2)) > 0, 1 > 0").transcript())
        .containsExactly(
            "lagwise solve seiqrd",
            "# warning: try --rtol 1e-9",
            "# holds: min(1, abs(2)) > 0, 1 > 0");
  }

  @Test
  void aPageEscapesAllText() {
    String text = "<script>&\"";
    String html =
        new HtmlPage(text)
            .heading(text)
            .code(text)
            .list(List.of(Inline.strong(text)))
            .paragraph(text, Inline.code(text), Inline.link(text, "javascript:x\""))
            .table(List.of(text, "n"), List.of(List.of(text, 2.0)))
            .image("<svg><script/></svg>", text, text)
            .html();
    assertThat(html)
        .doesNotContain("<script")
        .contains("href=\"./javascript:x&quot;\"", "<td class=\"number\">2</td>");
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
    assertThat(NamedValues.agrees(value, printed)).isEqualTo(agrees);
  }

  @Test
  void theVerdictAndTheTextFollowFromTheTable() {
    String steps =
        "run: solve\ntake: a = y where kind=a, b = y where kind=b and t<2\nlet: c = a^2 + b\ncomputed: {c}\n";
    assertThat(claim(steps + "agrees: c = 13").verdict()).isEqualTo(Verdict.REPRODUCED);
    EvaluatedBlock wrong = claim(steps + "agrees: c = 14\nholds: a < b");
    assertThat(wrong.verdict()).isEqualTo(Verdict.DIFFERS);
    assertThat(List.of(wrong.printed(), wrong.text("computed"))).containsExactly("14", "13");
  }

  @Test
  void settingsReachBothTheCommandAndTheFormulas() {
    EvaluatedBlock claim =
        claim("set: T=10\nrun: fit --data DATA\n  --a 'b c'\nagrees: beta = 0.7975");
    assertThat(claim.verdict()).isEqualTo(Verdict.REPRODUCED);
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
    assertThat(claim("try: solve\nholds: not failed").verdict()).isEqualTo(Verdict.DIFFERS);
    assertThatThrownBy(() -> claim("run: solve\nholds: not failed"))
        .hasMessage("it diverged (from: lagwise solve seiqrd)");
  }
}
