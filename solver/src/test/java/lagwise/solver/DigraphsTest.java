package lagwise.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import lagwise.solver.spi.system.Digraphs;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class DigraphsTest {
  private static final int SIZE = 9;
  private static final List<Integer> NODES = IntStream.range(0, SIZE).boxed().toList();

  @Property(seed = "1", tries = 200)
  void agreesWithWarshallsTransitiveClosure(@ForAll long seed) {
    Random random = new Random(seed);
    List<List<Integer>> edges =
        NODES.stream()
            .map(i -> NODES.stream().filter(j -> random.nextInt(7) == 0).toList())
            .toList();
    boolean[][] reaches = new boolean[SIZE][SIZE];
    NODES.forEach(i -> edges.get(i).forEach(j -> reaches[i][j] = true));
    for (int via : NODES) {
      NODES.forEach(i -> NODES.forEach(j -> reaches[i][j] |= reaches[i][via] && reaches[via][j]));
    }

    List<List<Integer>> components = Digraphs.components(NODES, edges::get);
    assertThat(components.stream().flatMap(List::stream))
        .containsExactlyInAnyOrderElementsOf(NODES);
    for (List<Integer> component : components) {
      int i = component.get(0);
      assertThat(component)
          .containsExactlyInAnyOrderElementsOf(
              NODES.stream().filter(j -> j == i || (reaches[i][j] && reaches[j][i])).toList());
    }
    List<Integer> cyclic = NODES.stream().filter(i -> reaches[i][i]).toList();
    assertThat(Digraphs.onOrBetweenCycles(NODES, edges::get))
        .containsExactlyInAnyOrderElementsOf(
            NODES.stream()
                .filter(i -> cyclic.stream().anyMatch(j -> reaches[i][j]))
                .filter(i -> cyclic.stream().anyMatch(j -> reaches[j][i]))
                .toList());
  }

  @Test
  void aLongCycleDoesNotOverflowTheStack() {
    int size = 50_000;
    assertThat(Digraphs.onOrBetweenCycles(List.of(0), i -> List.of((i + 1) % size))).hasSize(size);
  }
}
