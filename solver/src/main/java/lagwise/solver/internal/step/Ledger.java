package lagwise.solver.internal.step;

import lagwise.solver.Status;

/** Where the stepper reads a member's inputs and writes its results. */
public interface Ledger {
  /** Returns the varied inputs, laid out as [member][input]. */
  double[] inputs();

  /** Returns the series, laid out as [member][time][series]. */
  double[] series();

  /** Returns the measures, laid out as [member][measure]. */
  double[] measures();

  void fired(int member, int event, double time);

  void wentNegative(int member, int state, double time);

  /** Closes a member that reached so many output times, and kept and tried so many steps. */
  void finish(int member, Status status, double time, int outputs, long kept, long tried);
}
