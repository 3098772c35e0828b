package lagwise.cli.plots;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import lagwise.analysis.Ensemble;
import lagwise.analysis.Member;
import lagwise.analysis.MemberCollector;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.io.chart.Chart;

/** Keeps the time series of each group's first members, and draws one curve for each. */
final class MemberCurves implements MemberCollector<List<MemberCurves.Entry>> {
  private static final int MAX_CURVES = 200;
  private static final int MAX_LABELS = 10;

  /** A member's inputs in words, and its values of each series that is shown. */
  record Entry(int group, String label, List<double[]> series) {}

  private final List<String> inputs;
  private final List<String> shown;
  private final int[] columns;
  private final double[] times;
  private final Map<Integer, List<Entry>> kept = new HashMap<>();

  /** The groups that have filled their quota of curves. Quotas only shrink, so they stay full. */
  private final Set<Integer> full = ConcurrentHashMap.newKeySet();

  MemberCurves(Ensemble ensemble, List<String> shown) {
    this.shown = shown;
    inputs = ensemble.inputNames();
    columns = shown.stream().mapToInt(ensemble.keepSeries().seriesNames()::indexOf).toArray();
    times = ensemble.times().toArray();
  }

  @Override
  public List<Entry> newPart() {
    return new ArrayList<>();
  }

  @Override
  public void add(List<Entry> part, Member member) {
    if (!full.contains(member.group())) {
      List<double[]> series = IntStream.of(columns).mapToObj(at -> series(member, at)).toList();
      part.add(new Entry(member.group(), label(member), series));
    }
  }

  @Override
  public void merge(List<Entry> part) {
    for (Entry member : part) {
      if (kept.size() < MAX_CURVES && !kept.containsKey(member.group)) {
        kept.put(member.group, new ArrayList<>());
        int quota = MAX_CURVES / kept.size();
        kept.values().forEach(all -> all.subList(Math.min(quota, all.size()), all.size()).clear());
      }
      List<Entry> ofGroup = kept.get(member.group);
      if (ofGroup != null && ofGroup.size() < MAX_CURVES / kept.size()) {
        ofGroup.add(member);
      } else {
        full.add(member.group);
      }
    }
    part.clear();
  }

  /** Draws each layer, which is one group, in its own colour. */
  Chart.Builder chart(String name, String quantity, List<Layer> layers, long members) {
    Chart.Builder chart = Chart.builder("t", quantity);
    int count = kept.values().stream().mapToInt(List::size).sum();
    for (int i = 0; i < layers.size(); i++) {
      String group = layers.get(i).label();
      List<Entry> ofGroup = kept.getOrDefault(layers.get(i).groups().iterator().next(), List.of());
      for (Entry member : ofGroup) {
        double[] values = member.series().get(shown.indexOf(name));
        if (group.isEmpty() && count <= MAX_LABELS) {
          chart.line(member.label(), times, values);
        } else if (count <= MAX_LABELS || ofGroup.size() == 1) {
          chart.colour(i).line("", times, values);
        } else {
          chart.colour(i).thinLine(times, values);
        }
      }
      if (!group.isEmpty() && !ofGroup.isEmpty()) {
        // A line without points puts the group in the legend.
        chart.colour(i).line(group, new double[0], new double[0]);
      }
    }
    return chart.title(count < members ? "the first " + count + " of " + members + " members" : "");
  }

  private double[] series(Member member, int column) {
    return IntStream.range(0, times.length).mapToDouble(at -> member.value(at, column)).toArray();
  }

  private String label(Member member) {
    List<Double> values = IntStream.range(0, inputs.size()).mapToObj(member::input).toList();
    List<String> texts = values.stream().map(value -> MessageFormats.rounded(value, 4)).toList();
    return inputs.isEmpty() ? "member " + member.number() : MessageFormats.named(inputs, texts);
  }
}
