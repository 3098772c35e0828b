package lagwise.analysis.internal.ensemble;

import java.util.List;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.Reducer;

/** Gives each batch to several reducers, each with a part of its own. */
record CompositeReducer(List<Reducer<?>> reducers) implements Reducer<CompositeReducer.Bound<?>[]> {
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

  @Override
  public Bound<?>[] newPart() {
    return reducers.stream().map(Bound::to).toArray(Bound<?>[]::new);
  }

  @Override
  public void reduce(Batch batch, Bound<?>[] parts) {
    for (Bound<?> part : parts) {
      part.reduce(batch);
    }
  }

  @Override
  public void merge(Batch batch, Bound<?>[] parts) {
    for (Bound<?> part : parts) {
      part.merge(batch);
    }
  }
}
