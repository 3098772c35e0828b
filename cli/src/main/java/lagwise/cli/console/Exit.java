package lagwise.cli.console;

import java.nio.file.InvalidPathException;
import java.util.concurrent.CancellationException;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.io.InputFileException;
import lagwise.io.OutputException;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;

/** The exit statuses, and the one line that each kind of failure gets. */
public final class Exit {
  public static final int DONE = 0;
  public static final int FAILED = 1;
  public static final int BAD_INPUT = 2;
  public static final int INTERRUPTED = 130;

  private Exit() {}

  /** Reports a failure as an error, and returns its exit status. */
  public static int report(Throwable failure, Console console) {
    int status = status(failure);
    console.report(
        new Diagnostic(status == BAD_INPUT ? Code.BAD_INPUT : Code.FAILED, message(failure)));
    if (Boolean.getBoolean("lagwise.trace")) {
      failure.printStackTrace(console.errors());
    }
    return status;
  }

  private static int status(Throwable failure) {
    if (failure instanceof CancellationException) {
      return INTERRUPTED;
    }
    boolean isBadInput =
        failure instanceof BadInputException
            || failure instanceof InputFileException
            || failure instanceof InvalidPathException
            || (failure instanceof OutputException e
                && e.kind() == OutputException.Kind.BAD_TARGET);
    return isBadInput ? BAD_INPUT : FAILED;
  }

  private static Message message(Throwable failure) {
    if (status(failure) == BAD_INPUT
        || failure instanceof ComputationException
        || failure instanceof OutputException) {
      return Message.from(failure);
    }
    if (failure instanceof CancellationException) {
      return Message.text("interrupted");
    }
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof OutOfMemoryError) {
        return Message.text(
            "out of memory; raise Java's limit with JAVA_OPTS=-Xmx4g. Memory grows with the model,"
                + " the output times, and the steps within the longest delay");
      }
    }
    return Message.of(
        "a fault in Lagwise itself: {} (JAVA_OPTS=-Dlagwise.trace=true shows where)",
        failure.toString());
  }
}
