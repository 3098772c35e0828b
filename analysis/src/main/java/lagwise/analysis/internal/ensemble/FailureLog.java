package lagwise.analysis.internal.ensemble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.solver.Status;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.StateWarning;

/** Counts members by status and by warning, with the range of each input and a few examples. */
final class FailureLog {
  private static final int MAX_EXAMPLES = 3;
  private static final int MAX_NAMES = 4;
  private static final StateWarning[] WARNINGS = StateWarning.values();

  /** The inputs are a clause such as {@code , with p = 0.2}, or empty. */
  private record Example(long member, double time, String inputs) {}

  private final MemberRunner runner;
  private final Members.Numbering numbering;
  private final Subset all;

  private final Map<Status, Subset> byStatus = new EnumMap<>(Status.class);
  private final Map<StateWarning, Subset> byWarning = new EnumMap<>(StateWarning.class);

  FailureLog(MemberRunner runner, Members.Numbering numbering) {
    this.runner = runner;
    this.numbering = numbering;
    all = new Subset();
  }

  /** Takes the batches in order. */
  void add(Batch batch) {
    for (int member = 0; member < batch.size(); member++) {
      all.add(batch, member, batch.endTime(member));
      if (batch.status(member) != Status.OK) {
        subset(byStatus, batch.status(member)).add(batch, member, batch.endTime(member));
      }
      for (StateWarning warning : WARNINGS) {
        if (batch.warnedState(member, warning) >= 0) {
          Subset subset = subset(byWarning, warning);
          subset.add(batch, member, batch.warnedTime(member, warning));
          subset.states.set(batch.warnedState(member, warning));
        }
      }
    }
  }

  Map<Status, Long> statuses() {
    return statuses(byStatus, subset -> subset.count, all.count);
  }

  /** Returns the count of each status that occurred, given those of all statuses but OK. */
  static <T> Map<Status, Long> statuses(
      Map<Status, T> others, ToLongFunction<T> count, long members) {
    Map<Status, Long> counts = new EnumMap<>(Status.class);
    others.forEach((status, value) -> counts.put(status, count.applyAsLong(value)));
    long ok = members - others.values().stream().mapToLong(count).sum();
    if (ok > 0) {
      counts.put(Status.OK, ok);
    }
    return Collections.unmodifiableMap(counts);
  }

  List<Diagnostic> diagnostics() {
    List<Diagnostic> diagnostics = new ArrayList<>();
    byStatus.entrySet().stream()
        .filter(entry -> entry.getKey().isFailure())
        .forEach(entry -> diagnostics.add(entry.getValue().describe(entry.getKey())));
    byWarning.forEach((warning, subset) -> diagnostics.add(subset.describe(warning)));
    return diagnostics;
  }

  /** Avoids computeIfAbsent, whose capturing lambda could be allocated for each member. */
  private <K> Subset subset(Map<K, Subset> subsets, K key) {
    Subset subset = subsets.get(key);
    if (subset == null) {
      subset = new Subset();
      subsets.put(key, subset);
    }
    return subset;
  }

  /** The members that have one status or warning. */
  private final class Subset {
    private final double[] low = new double[runner.inputs().size()];
    private final double[] high = new double[low.length];
    private final List<Example> examples = new ArrayList<>();
    private final BitSet states = new BitSet();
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
      if (count++ < MAX_EXAMPLES) {
        int start = member * low.length;
        double[] inputs = Arrays.copyOfRange(batch.inputs(), start, start + low.length);
        String values = MessageFormats.values(runner.inputs(), inputs);
        String with = low.length == 0 ? "" : ", with " + values;
        examples.add(new Example(numbering.of(batch, member), time, with));
      }
    }

    /** Returns two lines at most: how many, where among the inputs, and one member to rerun. */
    Diagnostic describe(StateWarning warning) {
      Code code = warning.code();
      List<DelaySystem.State> declared = runner.definition().system().states();
      String names =
          states.stream()
              .limit(MAX_NAMES)
              .mapToObj(state -> declared.get(state).name())
              .collect(Collectors.joining(" or "));
      String others = states.cardinality() > MAX_NAMES ? " or another state" : "";
      Message what = Message.of("{state}{} {}", names, others, warning.predicate());
      Example first = examples.get(0);
      if (isOneSolve()) {
        return code.of("by t = {time}, {}", first.time(), what);
      }
      StringJoiner where = new StringJoiner(" and ", ", all with ", "").setEmptyValue("");
      for (int input = 0; count > MAX_EXAMPLES && input < low.length; input++) {
        if (high[input] - low[input] < (all.high[input] - all.low[input]) / 2) {
          where.add(runner.inputs().get(input) + " in " + range(input));
        }
      }
      Message example =
          Message.of("member {member} by t = {time}{}", first.member, first.time, first.inputs);
      return code.of("{}{}\n  the first is {}", counted(what), where.toString(), example);
    }

    Diagnostic describe(Status status) {
      Message what = Message.of("{status}: {}", status.label(), status.message());
      if (isOneSolve()) {
        return Code.MEMBERS_FAILED.of("at t = {time}, {}", examples.get(0).time(), what);
      }
      Message text = counted(what);
      for (int input = 0; count > MAX_EXAMPLES && input < low.length; input++) {
        String name = runner.inputs().get(input);
        text =
            Message.of(
                "{}\n  {} in {} (all members: {})", text, name, range(input), all.range(input));
      }
      for (Example one : examples) {
        text =
            Message.of(
                "{}\n  member {member} at t = {time}{}", text, one.member, one.time, one.inputs);
      }
      return new Diagnostic(Code.MEMBERS_FAILED, text);
    }

    private Message counted(Message what) {
      return Message.of("{count} of {members} members: {}", count, all.count, what);
    }

    private boolean isOneSolve() {
      return low.length == 0 && all.count == 1;
    }

    private String range(int input) {
      return MessageFormats.rounded(low[input], 4) + ".." + MessageFormats.rounded(high[input], 4);
    }
  }
}
