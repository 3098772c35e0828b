package lagwise.cli.papers;

import java.util.List;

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

  /** Returns how many claims have a verdict. */
  public int count(ClaimVerdict verdict) {
    return (int) claims.stream().filter(claim -> claim.verdict() == verdict).count();
  }
}
