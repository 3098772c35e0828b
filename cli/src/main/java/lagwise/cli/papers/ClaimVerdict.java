package lagwise.cli.papers;

import java.util.Locale;

/** The result of comparing a paper's claim with the computed values. */
public enum ClaimVerdict {
  REPRODUCED,
  DIFFERS,
  /** The paper gives no value to compare with, or omits a setting that decides the matter. */
  NOT_CHECKABLE;

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
