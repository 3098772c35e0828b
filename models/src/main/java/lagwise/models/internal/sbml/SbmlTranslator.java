package lagwise.models.internal.sbml;

import java.util.List;
import java.util.Map;
import lagwise.diagnostics.Code;
import lagwise.models.InputTables;
import lagwise.models.internal.check.CheckedModel;
import lagwise.models.internal.syntax.Characters;
import lagwise.models.internal.syntax.Source;

/**
 * Reads an SBML file by translating it, so that the one checker sees every model. The meaning is
 * that of Hucka et al., SBML Level 3 Version 2 Core, Release 2, 2019, with Level 2's defaults for
 * the attributes that a file leaves out.
 */
public final class SbmlTranslator {
  private SbmlTranslator() {}

  /** Returns whether a text starts with a tag, as no other model can. */
  public static boolean isXml(String text) {
    return text.chars().filter(c -> !Characters.isBlank(c)).findFirst().orElse(0) == '<';
  }

  /** Returns the model, whose source is the translation and whose messages point into the file. */
  public static CheckedModel read(Source file, InputTables files) {
    List<ModelInstance> instances = Composition.instances(file, files);
    FlatModel model = ModelReader.read(instances);
    Map<Quantity, Component> solved = AlgebraicRules.solve(model);
    Species.defineAll(model);
    model.defineRates();
    InitialValues initials = new InitialValues(model, solved.keySet());
    solved.forEach(
        (unknown, rule) -> {
          if (!Double.isFinite(initials.number(unknown))) {
            throw rule.element.error(
                "at the start, this algebraic rule gives '{}' no finite value", unknown.id);
          }
        });
    Source translation = ModelWriter.write(model, initials, instances.get(0).model.element);
    CheckedModel checked = CheckedModel.of(translation, files);
    // The checker's other warnings guess at slips of the pen, which a translation does not have.
    checked.diagnostics().stream()
        .filter(one -> one.code() == Code.EQUALITY_MISSED)
        .forEach(model.warnings::add);
    return checked.withDiagnostics(model.warnings);
  }
}
