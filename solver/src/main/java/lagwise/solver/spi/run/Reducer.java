package lagwise.solver.spi.run;

import java.util.function.Consumer;

/**
 * Consumes finished batches in two stages. Batch boundaries depend neither on the number of threads
 * nor on the use of SIMD, so a reducer that does its order-dependent work in {@link #merge} is
 * reproducible.
 *
 * @param <P> a workspace that travels with a batch and is reused; there are a few for each thread
 */
public interface Reducer<P> {
  P newPart();

  /** Called on many threads, in any order. */
  void reduce(Batch batch, P part);

  /** Called for one batch at a time, in member order. The batch is reused afterwards. */
  void merge(Batch batch, P part);

  /** Returns a reducer that only sees the batches in order. */
  static Reducer<Object> inOrder(Consumer<Batch> consumer) {
    return new Reducer<>() {
      @Override
      public Object newPart() {
        return consumer;
      }

      @Override
      public void reduce(Batch batch, Object part) {}

      @Override
      public void merge(Batch batch, Object part) {
        consumer.accept(batch);
      }
    };
  }
}
