package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConvertCommandTest {
  @TempDir Path folder;

  @Test
  void anXppautFileAndItsTranslationSolveAlike() throws IOException {
    Files.writeString(folder.resolve("m.ODE"), "par k=1/2\nx'=-K*x\ninit x=1\n@ total=1\ndone\n");
    Run convert = Run.in(folder, "convert m.ODE -o m.dde");
    assertThat(convert.status()).isZero();
    assertThat(convert.err()).contains("m.ODE:1:5");
    Run direct = Run.in(folder, "solve m.ODE --every 1");
    assertThat(direct.numbers("x")[1]).isCloseTo(Math.exp(-1), within(1e-5));
    assertThat(Run.in(folder, "solve m.dde --every 1").out()).isEqualTo(direct.out());
  }

  @Test
  void aRefusedFileLeavesNoTranslation() throws IOException {
    Files.writeString(folder.resolve("m.ode"), "x'=z\nmarkov z 2\n");
    Run convert = Run.in(folder, "convert m.ode -o m.dde");
    assertThat(convert.status()).isEqualTo(2);
    assertThat(convert.err()).contains("m.ode:2:1: 'markov'");
    assertThat(folder.resolve("m.dde")).doesNotExist();
  }

  @Test
  void anXppFileIsXppautsToo() throws IOException {
    Files.writeString(folder.resolve("m.xpp"), "par k=2\ndx/dt=-K*x\nx(0)=1\n@ total=1\ndone\n");
    Run direct = Run.in(folder, "solve m.xpp --at 1");
    assertThat(direct.numbers("x")[0]).isCloseTo(Math.exp(-2), within(1e-5));
    assertThat(Run.in(folder, "convert m.xpp -o m.dde").status()).isZero();
    assertThat(Run.in(folder, "solve m.dde --at 1").out()).isEqualTo(direct.out());
  }
}
