package lagwise.analysis.spi.replay;

import java.util.List;
import java.util.function.Consumer;
import lagwise.analysis.Ensemble;
import lagwise.analysis.internal.Request;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.spi.MemberResult;

/** Solves members whose inputs were recorded. Impossible inputs fail as members. */
public final class Replay {
  private Replay() {}

  /**
   * Hands over each member's results in order.
   *
   * @param template gives the model, columns, measures, settings and times, but not the members
   * @param rows for each member, its values of the named inputs
   * @param paths for each member, the number of its Brownian path if the model has noise
   */
  public static void run(
      Ensemble template,
      List<String> inputs,
      double[][] rows,
      long[] paths,
      Consumer<MemberResult> action) {
    MemberRunner runner = template.unwrap(Request.class).runner().withInputs(inputs);
    runner.forEach(Members.of(rows, paths), action);
  }
}
