package lagwise.solver.internal.output;

import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.MemberStore;
import lagwise.solver.internal.tile.Rows;

/** All that is reported of a member: its series and its measures. */
public record Results(Rows rows, Outputs outputs, Peaks peaks, Measures measures) {
  /** Returns whether a step passes a time at which something is read. */
  public Expr areDue() {
    Expr due = rows.end.above(outputs.nextTime);
    return measures.hasReadings() ? due.or(rows.end.above(measures.nextReading)) : due;
  }

  /** Returns whether the states at the output times and at the end are all that is needed. */
  public boolean needOnlyStates() {
    return !outputs.readsThePast() && measures.needOnlyTheEnd();
  }

  /** Starts a member whose inputs are loaded. */
  public void begin(int lane, MemberStore store, int member) {
    outputs.begin(lane, store.series(), member);
    peaks.begin(lane);
    measures.begin(lane);
  }

  /** Reads results from the accepted steps, given those that pass an output time or are cut. */
  public void readWithinStep(int due, int cut) {
    peaks.follow(cut);
    if (due != 0) {
      outputs.writeWithinStep(due);
      for (int rest = measures.hasReadings() ? due : 0; rest != 0; rest = Lanes.rest(rest)) {
        measures.readWithinStep(Lanes.first(rest));
      }
    }
  }

  /** Reads results from a member's final state. Only one that succeeded has measures. */
  public void finish(int lane, MemberStore store, int member, boolean succeeded) {
    rows.pointAtPresent(lane);
    outputs.finish(lane);
    if (succeeded) {
      peaks.finish(lane);
      measures.finish(lane, store.measures(), member);
    }
  }
}
