package lagwise.analysis.internal.ensemble;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.Reducer;

/** What a {@link Reducer} does with one of its parts. The functions hold the part. */
public record Stages(Consumer<Batch> reduce, Consumer<Batch> merge) {
  /** Returns the stages of a new part of a reducer. */
  static <P> Stages of(Reducer<P> reducer) {
    P part = reducer.newPart();
    return new Stages(batch -> reducer.reduce(batch, part), batch -> reducer.merge(batch, part));
  }

  /** Returns a reducer whose parts are made by a function. */
  public static Reducer<Stages> reducer(Supplier<Stages> newPart) {
    return new Reducer<>() {
      @Override
      public Stages newPart() {
        return newPart.get();
      }

      @Override
      public void reduce(Batch batch, Stages part) {
        part.reduce.accept(batch);
      }

      @Override
      public void merge(Batch batch, Stages part) {
        part.merge.accept(batch);
      }
    };
  }

  /** Returns a reducer that gives each batch to several, each with a part of its own. */
  public static Reducer<?> all(List<Reducer<?>> reducers) {
    Stages none = new Stages(batch -> {}, batch -> {});
    return reducer(() -> reducers.stream().map(Stages::of).reduce(none, Stages::andThen));
  }

  private Stages andThen(Stages next) {
    return new Stages(reduce.andThen(next.reduce), merge.andThen(next.merge));
  }
}
