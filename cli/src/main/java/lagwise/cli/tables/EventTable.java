package lagwise.cli.tables;

import java.util.List;
import lagwise.analysis.Member;
import lagwise.analysis.MemberCollector;
import lagwise.io.RowBuffer;
import lagwise.models.Solution;

/** The table of {@code --events}. As a collector it starts each row with the member. */
public record EventTable(ResultTable table) implements MemberCollector<RowBuffer> {

  public static List<String> header(boolean hasMemberColumn) {
    return hasMemberColumn ? List.of("member", "t", "event") : List.of("t", "event");
  }

  @Override
  public RowBuffer newPart() {
    return table.writer().newBuffer();
  }

  @Override
  public void add(RowBuffer rows, Member member) {
    for (Solution.Event event : member.events()) {
      rows.integer(member.number()).number(event.time()).text(event.label()).endRow();
    }
  }

  @Override
  public void merge(RowBuffer rows) {
    table.writer().write(rows);
  }

  /** Writes the events of a single solve, from some time on. */
  public void write(List<Solution.Event> events, double after) {
    events.stream()
        .filter(event -> event.time() >= after)
        .forEach(event -> table.writer().row(event.time(), event.label()));
  }
}
