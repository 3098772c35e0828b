package lagwise.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import lagwise.analysis.Ensemble;
import lagwise.analysis.Variation;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Model;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@DisabledOnOs(value = OS.WINDOWS, disabledReason = "the peers are shell scripts")
class PeersTest {
  /** Its solution is y = a t and z = b. */
  private static final Ensemble RAMPS =
      Ensemble.of(Model.parse("param a = 1, b = 1; y' = a; output z = b").with("b", 7))
          .vary("a", Variation.parse("1,2"))
          .times(Times.at(0, 2, 1, 2))
          .settings(SolverSettings.defaults().withVectors(Vectors.OFF));

  /** Has an error of 0.04, which is a hundredth of the size. Its rows are out of order. */
  private static final String TABLE =
      "printf 'member,t,y\\n1,2,4\\n0,0,9\\n0,1,1.04\\n0,2,2\\n1,1,2\\n' > \"$5\"\n";

  @TempDir Path folder;

  @Test
  void aPeerGetsTheProtocolAndIsJudgedByItsTable() throws IOException {
    Peer timed =
        peer(
            "timed",
            "cat \"$1\" \"$2\" > seen; echo $3 $4 $OMP_NUM_THREADS >> seen; echo seconds=0.5\n"
                + TABLE);

    List<Peer.Point> points =
        WorkPrecision.ofOwnSettings(RAMPS, 1e-9, 0, List.of(timed, peer("whole", TABLE)))
            .peerPoints();

    assertThat(folder.resolve("seen")).hasContent("member,a,b\n0,1,7\n1,2,7\nt\n1\n2\n1e-6 1e-9 1");
    assertThat(points).extracting(Peer.Point::timesItself).containsExactly(true, false);
    assertThat(points.get(0).membersPerSecond()).isEqualTo(4);
    assertThat(points.get(0).error()).isCloseTo(0.01, within(1e-12));
    assertThat(points.get(0).note()).contains("leaves out 'z'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          echo broken >&2; exit 7 | FAILED | exit status 7: broken
          exit 3 | UNSUPPORTED | exit status 3
          true | BAD_OUTPUT | wrote no table
          echo nonsense > "$5" | BAD_OUTPUT | OUT.csv
          printf 'member,t,y\\n0,1,1\\n0,2,2\\n' > "$5" | BAD_OUTPUT | no row for member 1 at t = 1
          printf 'member,t,y\\n2,1,1\\n' > "$5" | BAD_OUTPUT | count from 0
          printf 'member,t,y\\n0,1,NaN\\n' > "$5" | FAILED | no finite y for member 0
          """)
  void aBadPeerGetsARowAndStopsNothing(String script, Peer.Status status, String note)
      throws IOException {
    WorkPrecision study =
        WorkPrecision.ofOwnSettings(
            RAMPS, 1e-9, 0, List.of(peer("bad", script), peer("good", TABLE)));

    assertThat(study.peerPoints())
        .extracting(Peer.Point::status)
        .containsExactly(status, Peer.Status.OK);
    assertThat(study.peerPoints().get(0).note()).contains(note);
    assertThat(study.peerPoints().get(0).membersPerSecond()).isNaN();
    assertThat(study.points().get(0).error()).isLessThan(1e-12);
  }

  @Test
  @Tag("slow")
  void aSweepEndsAPeerThatHangsAndKeepsNoStaleTable() throws IOException {
    Peer once = peer("once", "[ $3 = 0.001 ] || exit 0\n" + TABLE);
    Peer slow = peer("slow", "sleep 600 & echo $! > pid; wait");

    WorkPrecision study =
        WorkPrecision.of(
            RAMPS, 1e-9, 0, List.of(new Peer("slow", slow.command(), folder, 2), once));

    assertThat(study.peerPoints())
        .extracting(Peer.Point::status)
        .startsWith(Peer.Status.TIMEOUT, Peer.Status.OK, Peer.Status.BAD_OUTPUT)
        .hasSize(1 + 9);
    assertThat(study.diagnostics()).extracting(Diagnostic::code).contains(Code.PEER_FAILED);
    long sleeper = Long.parseLong(Files.readString(folder.resolve("pid")).strip());
    assertThat(ProcessHandle.of(sleeper).flatMap(process -> process.info().command())).isEmpty();
  }

  private Peer peer(String name, String script) throws IOException {
    Files.writeString(folder.resolve(name + ".sh"), script);
    return new Peer(name, Optional.of("sh " + name + ".sh"), folder, Peer.DEFAULT_TIMEOUT);
  }
}
