package lagwise.models.internal.sbml;

/**
 * The elements that SBML allows in each other one, outside MathML. A misspelt or misplaced element
 * is refused, since passing over it would change the model.
 */
final class Structure {
  private static final String MODEL =
      "listOfFunctionDefinitions listOfUnitDefinitions listOfCompartmentTypes listOfSpeciesTypes"
          + " listOfCompartments listOfSpecies listOfParameters listOfInitialAssignments"
          + " listOfRules listOfConstraints listOfReactions listOfEvents listOfSubmodels"
          + " listOfPorts";

  private Structure() {}

  static void check(XmlElement parent, XmlElement child) {
    String allowed = " listOfReplacedElements replacedBy " + childrenOf(parent.name) + " ";
    if (!allowed.contains(" " + child.name + " ")) {
      throw child.error("<{}> does not belong in <{}>", child.name, parent.name);
    }
  }

  private static String childrenOf(String name) {
    return switch (name) {
      case "model", "modelDefinition" -> MODEL;
      case "listOfSpecies" -> "species";
      case "listOfRules" -> "assignmentRule rateRule algebraicRule";
      case "listOfReactants", "listOfProducts" -> "speciesReference";
      case "listOfModifiers" -> "modifierSpeciesReference";
      case "unitDefinition" -> "listOfUnits";
      case "reaction" -> "listOfReactants listOfProducts listOfModifiers kineticLaw";
      case "speciesReference" -> "stoichiometryMath";
      case "kineticLaw" -> "math listOfParameters listOfLocalParameters";
      case "event" -> "trigger delay priority listOfEventAssignments";
      case "submodel" -> "listOfDeletions";
      case "port", "deletion", "replacedElement", "replacedBy", "sBaseRef", "sbaseRef" ->
          "sBaseRef sbaseRef";
      default ->
          name.startsWith("listOf")
              ? Character.toLowerCase(name.charAt(6)) + name.substring(7, name.length() - 1)
              : "math";
    };
  }
}
