package lagwise.solver.internal.tile;

import lagwise.solver.Status;
import lagwise.solver.spi.system.StateWarning;

/** Where the stepper reads a member's inputs and writes its results. */
public interface MemberStore {
  /** Returns the varied inputs, laid out as [member][input]. */
  double[] inputs();

  /** Returns the values at the output times, laid out as [member][time][series]. */
  double[] series();

  /** Returns the measures, laid out as [member][measure]. */
  double[] measures();

  /** Returns the index of a member's Brownian path. */
  default long path(int member) {
    return member;
  }

  /** Records that an event fired. */
  void fired(int member, int event, double time);

  void warn(int member, StateWarning warning, int state, double time);

  /** Drops a member's events and warnings, because it is solved again. */
  void restart(int member);

  /** Records a member's end, with its counts of output times, and accepted and attempted steps. */
  void finish(int member, Status status, double time, int outputs, long accepted, long attempted);
}
