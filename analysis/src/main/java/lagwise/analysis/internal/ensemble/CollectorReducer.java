package lagwise.analysis.internal.ensemble;

import java.util.function.Consumer;
import lagwise.analysis.Member;
import lagwise.analysis.MemberCollector;
import lagwise.analysis.internal.members.Population;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.Reducer;

/** Adapts a {@link MemberCollector} to the solver's {@link Reducer}. */
public record CollectorReducer<P>(
    MemberCollector<P> collector, MemberRunner runner, Population population)
    implements Reducer<CollectorReducer.Part<P>> {
  /** The collector's part, and what fills it. */
  public record Part<P>(P contents, MemberView view, Consumer<Member> add) {}

  @Override
  public Part<P> newPart() {
    P contents = collector.newPart();
    return new Part<>(
        contents, new MemberView(runner, population), member -> collector.add(contents, member));
  }

  @Override
  public void reduce(Batch batch, Part<P> part) {
    part.view().forEach(batch, part.add());
  }

  @Override
  public void merge(Batch batch, Part<P> part) {
    collector.merge(part.contents());
  }
}
