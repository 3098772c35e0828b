package lagwise.cli.console;

import java.nio.file.InvalidPathException;
import java.util.concurrent.CancellationException;
import lagwise.io.InputFileException;
import lagwise.io.OutputException;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;

/** The exit statuses, and the one line that each kind of failure gets. */
public final class Exit {
  public static final int DONE = 0;
  public static final int FAILED = 1;
  public static final int BAD_INPUT = 2;
  static final int INTERRUPTED = 130;

  private Exit() {}

  public static int report(Throwable failure, Console console) {
    console.say("lagwise: " + message(failure));
    if (Boolean.getBoolean("lagwise.trace")) {
      failure.printStackTrace(console.errors());
    }
    if (failure instanceof CancellationException) {
      return INTERRUPTED;
    }
    boolean badTarget =
        failure instanceof OutputException e && e.kind() == OutputException.Kind.BAD_TARGET;
    return badTarget || isBadInput(failure) ? BAD_INPUT : FAILED;
  }

  private static boolean isBadInput(Throwable failure) {
    return failure instanceof BadInputException
        || failure instanceof InputFileException
        || failure instanceof InvalidPathException;
  }

  private static String message(Throwable failure) {
    if (isBadInput(failure)
        || failure instanceof ComputationException
        || failure instanceof OutputException) {
      return String.valueOf(failure.getMessage());
    }
    if (failure instanceof CancellationException) {
      return "interrupted";
    }
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof OutOfMemoryError) {
        return "out of memory; raise Java's limit with JAVA_OPTS=-Xmx4g. Memory grows with the model,"
            + " the output times, and the steps within the longest delay";
      }
    }
    return "a fault in Lagwise itself: "
        + failure
        + " (JAVA_OPTS=-Dlagwise.trace=true shows where)";
  }
}
