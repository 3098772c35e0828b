package lagwise.analysis.internal.ensemble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import lagwise.solver.Status;
import lagwise.solver.internal.run.Batch;

/** Counts how members ended, and remembers where among the inputs the troubled ones lie. */
final class FailureLog {
  private static final int EXAMPLES = 3;

  private record Example(long member, double time, String inputs) {}

  private final MemberRunner runner;
  private final long firstMember;
  private final Group all;
  private final Map<Status, Group> unusual = new EnumMap<>(Status.class);
  private final Map<Integer, Group> negative = new TreeMap<>();

  FailureLog(MemberRunner runner, long firstMember) {
    this.runner = runner;
    this.firstMember = firstMember;
    all = new Group();
  }

  /** Takes the batches in order. */
  void add(Batch batch) {
    for (int member = 0; member < batch.size(); member++) {
      all.add(batch, member, batch.endTime(member));
      if (batch.status(member) != Status.OK) {
        group(unusual, batch.status(member)).add(batch, member, batch.endTime(member));
      }
      if (batch.negativeState(member) >= 0) {
        group(negative, batch.negativeState(member)).add(batch, member, batch.negativeTime(member));
      }
    }
  }

  Map<Status, Long> statuses() {
    Map<Status, Long> counts = new EnumMap<>(Status.class);
    unusual.forEach((status, group) -> counts.put(status, group.count));
    long ok = all.count - counts.values().stream().mapToLong(Long::longValue).sum();
    if (ok > 0) {
      counts.put(Status.OK, ok);
    }
    return Collections.unmodifiableMap(counts);
  }

  List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    for (Map.Entry<Status, Group> entry : unusual.entrySet()) {
      Status status = entry.getKey();
      if (status.isFailure()) {
        warnings.add(entry.getValue().describe(status.label() + ": " + status.explanation(), "at"));
      }
    }
    for (Map.Entry<Integer, Group> entry : negative.entrySet()) {
      String state = runner.definition().system().states().get(entry.getKey()).name();
      warnings.add(
          entry.getValue().describe(state + " is declared nonnegative but went below 0", "by"));
    }
    return List.copyOf(warnings);
  }

  private <K> Group group(Map<K, Group> groups, K key) {
    Group group = groups.get(key);
    if (group == null) {
      group = new Group();
      groups.put(key, group);
    }
    return group;
  }

  private final class Group {
    private final double[] low = new double[runner.inputs().size()];
    private final double[] high = new double[low.length];
    private final List<Example> examples = new ArrayList<>();
    private long count;

    void add(Batch batch, int member, double time) {
      for (int input = 0; input < low.length; input++) {
        double value = batch.input(member, input);
        if (count == 0 || value < low[input]) {
          low[input] = value;
        }
        if (count == 0 || value > high[input]) {
          high[input] = value;
        }
      }
      if (count++ < EXAMPLES) {
        int start = member * low.length;
        double[] inputs = Arrays.copyOfRange(batch.inputs(), start, start + low.length);
        examples.add(
            new Example(
                firstMember + batch.first() + member,
                time,
                Phrases.values(runner.inputs(), inputs)));
      }
    }

    /** The preposition says whether the examples' times are exact, or the end of a step. */
    String describe(String what, String preposition) {
      if (low.length == 0) {
        return preposition + " t = " + Phrases.rounded(examples.get(0).time(), 6) + ", " + what;
      }
      StringBuilder text = new StringBuilder(count + " of " + all.count + " members: " + what);
      for (int input = 0; count > EXAMPLES && input < low.length; input++) {
        text.append("\n  ").append(runner.inputs().get(input)).append(" in ").append(range(input));
        text.append(" (all members: ").append(all.range(input)).append(')');
      }
      for (Example example : examples) {
        text.append("\n  member ").append(example.member());
        text.append(' ')
            .append(preposition)
            .append(" t = ")
            .append(Phrases.rounded(example.time(), 6));
        text.append(", with ").append(example.inputs());
      }
      return text.toString();
    }

    private String range(int input) {
      return Phrases.rounded(low[input], 4) + ".." + Phrases.rounded(high[input], 4);
    }
  }
}
