package lagwise.analysis;

import java.util.List;
import lagwise.models.Solution;
import lagwise.solver.Status;

/** A view of one solved member. It is valid only during the call that receives it. */
public interface Member {
  /** Returns its number in the whole ensemble, from 0. */
  long number();

  /** Returns its value of one of {@link Ensemble#inputNames()}. */
  double input(int input);

  /** Returns one of {@link Ensemble#seriesNames()} at an output time; NaN if not reached. */
  double value(int time, int series);

  /**
   * Returns one of {@link Ensemble#measureNames()}; NaN if it has no value or the member failed.
   */
  double measure(int measure);

  /** Returns how many of the output times it reached. */
  int reached();

  /** Returns how its solve ended. */
  Status status();

  /** Returns when its solve ended. */
  double endTime();

  /** Returns its events in order, if the ensemble {@link Ensemble#keepEvents() keeps} them. */
  List<Solution.Event> events();
}
