package lagwise.analysis.stability;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.CancellationException;
import lagwise.models.Model;
import org.junit.jupiter.api.Test;

class InterruptTest {
  @Test
  void anInterruptCancelsASearch() {
    Stability stability = Stability.of(Model.builtIn("hutchinson"));
    Thread.currentThread().interrupt();
    try {
      assertThatThrownBy(stability::equilibria).isInstanceOf(CancellationException.class);
    } finally {
      Thread.interrupted();
    }
  }
}
