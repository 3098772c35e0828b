package lagwise.solver.internal.tile;

import lagwise.solver.Status;
import lagwise.solver.spi.system.StateWarning;

/** Where the stepper reads a member's inputs and writes its results. */
public interface MemberStore {
  /** Returns the varied inputs, laid out as [member][input]. */
  double[] inputs();

  /** Returns the series, laid out as [member][time][series]. */
  double[] series();

  /** Returns the measures, laid out as [member][measure]. */
  double[] measures();

  /** Returns the number that chooses a member's noise. */
  default long path(int member) {
    return member;
  }

  void fired(int member, int event, double time);

  void warn(int member, StateWarning warning, int state, double time);

  /** Drops a member's events and warnings, because it is solved again. */
  void restart(int member);

  /** Closes a member that reached so many output times, and kept and tried so many steps. */
  void finish(int member, Status status, double time, int outputs, long kept, long tried);
}
