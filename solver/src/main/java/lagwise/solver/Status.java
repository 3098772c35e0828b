package lagwise.solver;

import java.util.Locale;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;

/** How one member's solve ended. */
public enum Status {
  /** The end of the span was reached. */
  OK("the end of the span was reached"),
  /** An event of the model ended the run, which is no failure. */
  STOPPED("an event stopped the run"),
  /** The solution grew without bound. */
  DIVERGED("the solution diverged"),
  /** The error could not be met with any step. */
  STEP_TOO_SMALL("the step became too small to meet the tolerances; the solution may be singular"),
  /** The step limit was reached. */
  TOO_MANY_STEPS(
      "the limit on steps was reached; raise {} or loosen the tolerances", Setting.MAX_STEPS),
  /** Stability, not accuracy, holds the step so low that the span is out of reach. */
  STIFF(
      "the problem is stiff, so explicit methods need millions of steps; use {}, or raise {} to go on regardless",
      Setting.METHOD.to(Method.STIFF),
      Setting.MAX_STEPS),
  /** A value is impossible: not a number, or a negative delay. */
  INVALID("a value is not a number, or a delay or period is impossible"),
  /** A delayed time lies in the future. */
  FUTURE("a delayed time lies in the future"),
  /** A switch or event flips without end. */
  CHATTER("a switch or event flips without end, so the solution ceases to exist"),
  /** A delayed time lies before what was kept. */
  HISTORY_LIMIT("a delay reaches further back than the declared bound or the history's limit"),
  /** A fixed step is too long for the iteration that a shorter delay needs. */
  STEP_TOO_LONG(
      "the fixed step is too long for a delay that is shorter than it; shorten {}", Setting.STEP),
  /** A neutral equation's jumps do not die away, and have become too many to follow. */
  TOO_MANY_JUMPS(
      "the delayed derivatives keep more than 10,000 jumps alive within the longest delay; shorten the span");

  @SuppressWarnings("ImmutableEnumChecker") // A message is immutable.
  private final Message message;

  private final String label = name().toLowerCase(Locale.ROOT).replace('_', '-');

  Status(String template, Object... settings) {
    message = Message.of(template, settings);
  }

  /** Returns whether the solve broke off, as opposed to ending the way the model says. */
  public boolean isFailure() {
    return this != OK && this != STOPPED;
  }

  /** Returns the name that tables use, such as {@code step-too-small}. */
  public String label() {
    return label;
  }

  /** Returns what happened and, where there is one, the remedy. */
  public String explanation() {
    return message.toString();
  }

  /** Returns the {@link #explanation} with the settings that it advises. */
  public Message message() {
    return message;
  }
}
