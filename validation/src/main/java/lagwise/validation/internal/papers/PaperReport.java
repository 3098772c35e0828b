package lagwise.validation.internal.papers;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.io.spi.report.Inline;
import lagwise.io.spi.report.Report;
import lagwise.models.Model;
import lagwise.solver.ComputationException;

/** One paper's page: its findings, its figures, its claims and its model. */
final class PaperReport {
  private static final int TABLE_DIGITS = 9;

  private final Report report;
  private final Path folder;

  private PaperReport(Report report, Path folder) {
    this.report = report;
    this.folder = folder;
  }

  static void write(Page page, List<WorkedPart> studies, Model model, Path folder) {
    Report report = new Report(page.name() + ": " + page.title());
    report.paragraph(page.source(), " ", Inline.link("Back to the index", ReportIndex.FILE), ".");
    report.list(page.findings());
    page.warnings().forEach(warning -> report.paragraph(Inline.strong("Skipped: "), warning));
    report.paragraph(
        "The figures come first, then the claims, the commands behind those, and the model. Each",
        " figure is the file that the last command under it wrote, run in this report's folder.");
    PaperReport writer = new PaperReport(report, folder);
    studies.forEach(writer::add);
    writer.addClaims(page);
    report.heading("The model, and how we read the paper").code(model.text());
    report.write(folder.resolve(page.name() + ".html"));
  }

  private void add(WorkedPart study) {
    switch (study.part().kind()) {
      case HEADING -> report.heading(study.part().name());
      case TEXT -> report.paragraph(study.fill(study.part().name()));
      case FIGURE -> addFigure(study);
      case TABLE -> addTable(study);
      default -> {}
    }
  }

  private void addFigure(WorkedPart study) {
    String svg;
    try {
      svg = Files.readString(folder.resolve(study.name() + ".svg"));
    } catch (IOException e) {
      throw new ComputationException("cannot read the figure " + study.name() + " back: " + e);
    }
    report.image(svg, study.text("caption"), caption(study));
    report.code(String.join("\n", study.commands()));
  }

  private void addTable(WorkedPart study) {
    CommandTable cells = study.cells();
    report.paragraph(caption(study));
    report.table(
        cells.header(),
        cells.rows().stream().map(row -> row.stream().map(PaperReport::cell).toList()).toList());
    report.code(String.join("\n", study.commands()));
  }

  private static Object cell(String text) {
    return CommandTable.isNumber(text)
        ? Double.valueOf(MessageFormats.rounded(Double.parseDouble(text), TABLE_DIGITS))
        : text;
  }

  private static Object[] caption(WorkedPart study) {
    String where = study.text("where");
    List<Object> parts = new ArrayList<>();
    parts.add(where.isEmpty() ? "" : Inline.strong(where + ". "));
    parts.add(study.text("caption") + " Data: ");
    parts.add(Inline.link(study.name() + ".csv", study.name() + ".csv"));
    for (String file : study.part().all("read")) {
      parts.addAll(List.of(", ", Inline.link(file, file)));
    }
    return parts.toArray();
  }

  private void addClaims(Page page) {
    report.heading("Claims").paragraph(ReportIndex.tally(page.claims()), " ", ReportIndex.RULES);
    report.table(
        List.of("No.", "Claim", "Paper", "Lagwise", "Verdict", "Remarks"),
        page.claims().stream()
            .map(
                claim ->
                    List.of(
                        claim.id().substring(page.name().length() + 1),
                        claim.where() + ": " + claim.says(),
                        claim.printed(),
                        claim.computed(),
                        claim.verdict() == ClaimVerdict.DIFFERS
                            ? Inline.strong(claim.verdict().label())
                            : claim.verdict().label(),
                        claim.why()))
            .toList());
    report.heading("How each verdict was reached");
    report.paragraph(
        Inline.code("take"),
        " names numbers in the last command's table, and ",
        Inline.code("let"),
        " computes with them and the parameters. A claim is reproduced if every ",
        Inline.code("agrees"),
        " and ",
        Inline.code("holds"),
        " is true.");
    for (Claim claim : page.claims()) {
      report.code(
          "# " + claim.id() + ": " + claim.says() + "\n" + String.join("\n", claim.transcript()));
    }
  }
}
