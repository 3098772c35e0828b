package lagwise.cli.papers;

import java.util.List;
import java.util.Locale;

/**
 * The outcome of reproducing one paper.
 *
 * @param name its built-in model
 * @param findings the main conclusions, in words
 * @param skipped what was left out, and how to get it
 */
public record PaperResult(
    String name,
    String title,
    String source,
    List<String> findings,
    int figures,
    List<EvaluatedBlock> claims,
    List<String> skipped) {

  /** The result of comparing a paper's claim with the computed values. */
  public enum Verdict {
    REPRODUCED,
    DIFFERS,
    /** The paper gives no value to compare with, or omits a setting that decides the matter. */
    NOT_CHECKABLE;

    String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** Returns how many claims have a verdict. */
  public int count(Verdict verdict) {
    return (int) claims.stream().filter(claim -> claim.verdict() == verdict).count();
  }
}
