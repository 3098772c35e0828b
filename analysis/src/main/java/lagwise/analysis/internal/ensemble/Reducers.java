package lagwise.analysis.internal.ensemble;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.Reducer;

/** Builds reducers from functions and from other reducers. */
public final class Reducers {
  /** A reducer together with one of its parts. */
  record Bound<P>(Reducer<P> reducer, P part) {
    static <P> Bound<P> to(Reducer<P> reducer) {
      return new Bound<>(reducer, reducer.newPart());
    }

    void reduce(Batch batch) {
      reducer.reduce(batch, part);
    }

    void merge(Batch batch) {
      reducer.merge(batch, part);
    }
  }

  private Reducers() {}

  /** Returns the reducer that has these three methods. */
  public static <P> Reducer<P> of(
      Supplier<P> newPart, BiConsumer<Batch, P> reduce, BiConsumer<Batch, P> merge) {
    return new Reducer<>() {
      @Override
      public P newPart() {
        return newPart.get();
      }

      @Override
      public void reduce(Batch batch, P part) {
        reduce.accept(batch, part);
      }

      @Override
      public void merge(Batch batch, P part) {
        merge.accept(batch, part);
      }
    };
  }

  /** Returns a reducer that gives each batch to several, each with a part of its own. */
  public static Reducer<?> all(List<Reducer<?>> reducers) {
    return of(
        () -> reducers.stream().map(Bound::to).toArray(Bound<?>[]::new),
        (batch, parts) -> {
          for (Bound<?> part : parts) {
            part.reduce(batch);
          }
        },
        (batch, parts) -> {
          for (Bound<?> part : parts) {
            part.merge(batch);
          }
        });
  }
}
