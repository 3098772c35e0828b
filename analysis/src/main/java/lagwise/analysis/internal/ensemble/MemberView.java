package lagwise.analysis.internal.ensemble;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import lagwise.analysis.Member;
import lagwise.analysis.MemberCollector;
import lagwise.analysis.internal.members.BatchMember;
import lagwise.analysis.internal.members.Population;
import lagwise.models.Solution;
import lagwise.solver.Status;
import lagwise.solver.spi.run.Batch;
import org.jspecify.annotations.Nullable;

/** A reusable {@link Member} that moves over a batch's members without allocating. */
public final class MemberView implements Member {

  private final MemberRunner runner;
  private final Population population;
  private @Nullable Batch current;
  private List<Batch.Firing> firings = List.of();
  private int member;
  private int firstFiring;

  public MemberView(MemberRunner runner, Population population) {
    this.runner = runner;
    this.population = population;
  }

  /** Returns stages that fill a new part of a collector through this view. */
  public <P> Stages feeding(MemberCollector<P> collector) {
    P part = collector.newPart();
    Consumer<Member> add = member -> collector.add(part, member);
    return new Stages(batch -> forEach(batch, add), batch -> collector.merge(part));
  }

  public void forEach(Batch batch, Consumer<Member> action) {
    current = batch;
    firings = runner.logsEvents() ? batch.firings() : List.of();
    firstFiring = 0;
    for (member = 0; member < batch.size(); member++) {
      if (!population.isReference(group())) {
        action.accept(this);
      }
      while (isOwnFiring(firstFiring)) {
        firstFiring++;
      }
    }
    current = null;
  }

  @Override
  public long number() {
    return BatchMember.of(batch(), member).number;
  }

  @Override
  public int group() {
    return BatchMember.of(batch(), member).group;
  }

  @Override
  public long numberInGroup() {
    return BatchMember.of(batch(), member).numberInGroup;
  }

  @Override
  public List<String> carried() {
    return BatchMember.of(batch(), member).carried;
  }

  @Override
  public boolean twinFailed() {
    return BatchMember.of(batch(), member).twinFailed;
  }

  @Override
  public double input(int input) {
    return batch().input(member, Objects.checkIndex(input, runner.inputs().size()));
  }

  @Override
  public double value(int time, int series) {
    Objects.checkIndex(time, runner.times().count());
    return batch().value(member, time, Objects.checkIndex(series, runner.series().size()));
  }

  @Override
  public double measure(int measure) {
    return batch().measure(member, Objects.checkIndex(measure, runner.measures().size()));
  }

  @Override
  public int reached() {
    return BatchMember.reached(batch(), member);
  }

  @Override
  public Status status() {
    return batch().status(member);
  }

  @Override
  public double endTime() {
    return batch().endTime(member);
  }

  @Override
  public List<Solution.Event> events() {
    List<Solution.Event> events = new ArrayList<>();
    for (int i = firstFiring; isOwnFiring(i); i++) {
      Batch.Firing firing = firings.get(i);
      String label = runner.definition().system().events().get(firing.event()).label();
      events.add(new Solution.Event(label, firing.time()));
    }
    return events;
  }

  private boolean isOwnFiring(int index) {
    return index < firings.size() && firings.get(index).member() == member;
  }

  private Batch batch() {
    if (current == null) {
      throw new IllegalStateException("a member is valid only during the call that receives it");
    }
    return current;
  }
}
