package lagwise.cli.papers;

import java.nio.file.Path;
import java.util.List;
import java.util.StringJoiner;
import lagwise.cli.papers.PaperResult.Verdict;
import lagwise.io.Output;
import lagwise.io.TableWriter;

/** Writes the report's first page, and all papers' claims and values as CSV. */
final class ReportIndex {
  static final String FILE = "index.html";
  private static final String CLAIMS = "claims.csv";
  private static final String VALUES = "values.csv";
  static final List<String> FILES = List.of(FILE, CLAIMS, VALUES);
  static final String RULES =
      "Reproduced means that the value computed in this run agrees with the paper's to its last"
          + " printed digit (at most eight are compared), or that the stated trend holds. A claim"
          + " is not checkable if the paper gives no value, or omits a setting that decides it.";

  private ReportIndex() {}

  static void write(List<PaperResult> papers, Path folder) {
    List<EvaluatedBlock> claims =
        papers.stream().flatMap(paper -> paper.claims().stream()).toList();
    List<String> header =
        List.of("id", "where", "claim", "paper_value", "computed_value", "verdict", "why");
    try (Output claimsFile = Output.file(folder.resolve(CLAIMS));
        Output valuesFile = Output.file(folder.resolve(VALUES))) {
      TableWriter verdicts = TableWriter.csv(claimsFile, header);
      TableWriter values = TableWriter.csv(valuesFile, List.of("id", "name", "value"));
      for (EvaluatedBlock claim : claims) {
        verdicts.row(
            claim.name(),
            claim.text("where"),
            claim.text("says"),
            claim.printed(),
            claim.text("computed"),
            claim.verdict().label(),
            claim.remarks());
        claim.computed().forEach(one -> values.row(claim.name(), one.getKey(), one.getValue()));
      }
      verdicts.finish();
      values.finish();
    }
    page(papers, claims).write(folder.resolve(FILE));
  }

  static String tally(List<EvaluatedBlock> claims) {
    StringJoiner text = new StringJoiner(", ", "Of " + claims.size() + " claims: ", ".");
    for (Verdict verdict : Verdict.values()) {
      text.add(verdict.label() + " " + claims.stream().filter(c -> c.verdict() == verdict).count());
    }
    return text.toString();
  }

  private static HtmlPage page(List<PaperResult> papers, List<EvaluatedBlock> claims) {
    HtmlPage report = new HtmlPage("Published epidemic studies, redone with Lagwise");
    report.paragraph(tally(claims), " ", RULES);
    report.paragraph(
        "We had only the text of each paper, so a figure is compared only as far as the text",
        " describes it. A setting that a paper omits is marked as our choice. No model was changed",
        " to match a result. The claims are also in ",
        Inline.link(CLAIMS, CLAIMS),
        ", and their numbers unrounded in ",
        Inline.link(VALUES, VALUES),
        ".");
    for (PaperResult paper : papers) {
      report.heading(paper.name() + ": " + paper.title());
      report.paragraph(paper.source()).list(paper.findings());
      paper.skipped().forEach(warning -> report.paragraph(Inline.strong("Skipped: "), warning));
      String more = "See the claims and " + paper.figures() + " figures";
      report.paragraph(tally(paper.claims()), " ", Inline.link(more, paper.name() + ".html"), ".");
    }
    return report;
  }
}
