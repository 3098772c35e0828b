package lagwise.models.internal.sbml;

import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.text.UserText;
import lagwise.models.InputTables;
import lagwise.models.internal.syntax.Limits;
import lagwise.models.internal.syntax.Source;
import lagwise.solver.BadInputException;

/** The SBML files of one model, each read once, and the models that they define. */
final class SbmlDocuments {
  /** A {@code model} or {@code modelDefinition}, and its file's path from the first's folder. */
  static final class Definition {
    final XmlElement model;
    final XmlElement root;
    private final Path path;

    private Definition(XmlElement model, XmlElement root, Path path) {
      this.model = model;
      this.root = root;
      this.path = path;
    }
  }

  /** A scheme other than a drive letter, or the host of a network share. */
  private static final Pattern REMOTE = Pattern.compile("[A-Za-z][\\w+.-]++:|[/\\\\]{2}");

  private final InputTables files;
  private final Map<Path, XmlElement> roots = new HashMap<>();
  private long characters;

  SbmlDocuments(InputTables files) {
    this.files = files;
  }

  Definition main(Source file) {
    XmlElement root = parse(file);
    return new Definition(mainModel(root), root, Path.of("main"));
  }

  /** Returns the model that a {@code submodel} instantiates, following external definitions. */
  Definition instantiatedBy(XmlElement submodel, Definition parent) {
    XmlElement reference = submodel;
    XmlElement root = parent.root;
    Path path = parent.path;
    for (Set<XmlElement> seen = new HashSet<>(); seen.add(reference); ) {
      XmlElement found = find(root, reference);
      if (!found.is("externalModelDefinition")) {
        return new Definition(found, root, path);
      }
      reference = found;
      path = localPath(found, path);
      root = load(found, path);
    }
    throw reference.error("the external models refer to each other in a cycle");
  }

  private static XmlElement find(XmlElement root, XmlElement reference) {
    if (!reference.is("submodel") && !reference.has("modelRef")) {
      return mainModel(root);
    }
    String id = reference.required("modelRef");
    List<XmlElement> models = root.children("model");
    models.addAll(root.items("listOfModelDefinitions"));
    models.addAll(root.items("listOfExternalModelDefinitions"));
    return models.stream()
        .filter(model -> model.optional("id").equals(id))
        .findFirst()
        .orElseThrow(() -> reference.error("there is no model {}", UserText.quote(id)));
  }

  private static Path localPath(XmlElement external, Path from) {
    String source = external.required("source");
    String path = source.replaceFirst("^file:(//(localhost)?(?=/))?(/(?=[A-Za-z]:))?", "");
    try {
      // The prefix keeps URI from taking any part of the path for a scheme or a host.
      path = Objects.requireNonNull(new URI("./" + path).getPath()).substring(2);
    } catch (URISyntaxException notEscaped) {
      // Such a path, as one with spaces, is taken as it is written.
    }
    if (REMOTE.matcher(path).lookingAt()) {
      throw external.error(
          "an external model must be a local file, but this is {}; save it beside the model, and"
              + " give its name as the source",
          UserText.quote(source));
    }
    try {
      return from.resolveSibling(path).normalize();
    } catch (InvalidPathException e) {
      throw external.error("{} is not a file's name", UserText.quote(source));
    }
  }

  private XmlElement load(XmlElement external, Path path) {
    if (!roots.containsKey(path)) {
      if (roots.size() == Limits.SBML_FILES) {
        throw external.error("a model may have at most 1,000 external files");
      }
      String text;
      try {
        text = files.text(path.toString());
      } catch (BadInputException e) {
        throw external.error("{}", Message.from(e));
      }
      characters += text.length();
      if (characters > Limits.SBML_CHARACTERS) {
        throw external.error("the external files exceed the limit of 50,000,000 characters");
      }
      // Another kind of file is not quoted, since a model must not be able to display it.
      if (!SbmlTranslator.isXml(text)) {
        throw external.error("{} is not an SBML file", UserText.quote(path.toString()));
      }
      roots.put(path, parse(new Source(path.toString(), text)));
    }
    return Objects.requireNonNull(roots.get(path));
  }

  private static XmlElement parse(Source file) {
    XmlElement root = XmlReader.read(file);
    if (!root.is("sbml")) {
      throw root.error("this XML is not SBML, which starts with <sbml>");
    }
    String level = root.required("level");
    if (!level.equals("2") && !level.equals("3")) {
      throw root.error(
          "SBML Level {} is not supported; save the model as Level 2 or 3",
          UserText.printable(level));
    }
    return root;
  }

  private static XmlElement mainModel(XmlElement root) {
    XmlElement model = root.child("model");
    if (model == null) {
      throw root.error("there is no <model> in this file");
    }
    return model;
  }
}
