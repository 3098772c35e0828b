package lagwise.analysis.internal.ensemble;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import lagwise.analysis.Member;
import lagwise.models.Solution;
import lagwise.solver.Status;
import lagwise.solver.internal.run.Batch;
import org.jspecify.annotations.Nullable;

/** Shows a batch's members one after another, without allocating. */
public final class MemberView implements Member {
  private final MemberRunner runner;
  private final long firstMember;
  private @Nullable Batch shown;
  private List<Batch.Firing> firings = List.of();
  private int member;
  private int firstFiring;

  public MemberView(MemberRunner runner, long firstMember) {
    this.runner = runner;
    this.firstMember = firstMember;
  }

  public void forEach(Batch batch, Consumer<Member> action) {
    shown = batch;
    firings = runner.logsEvents() ? batch.firings() : List.of();
    firstFiring = 0;
    for (member = 0; member < batch.size(); member++) {
      action.accept(this);
      while (isOwnFiring(firstFiring)) {
        firstFiring++;
      }
    }
    shown = null;
  }

  @Override
  public long number() {
    return firstMember + batch().first() + member;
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
    return batch().reached(member);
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
    if (shown == null) {
      throw new IllegalStateException("a member is valid only during the call that receives it");
    }
    return shown;
  }
}
