package lagwise.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import lagwise.solver.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an SBML file may make Lagwise read. */
class SbmlFilesTest {
  private static final String START =
      """
      <sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1"
        xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true">
      """;
  private static final String LEAF =
      START
          + "<model name='leaf'><listOfParameters><parameter id='k' value='3'/></listOfParameters></model></sbml>";

  @TempDir Path folder;

  private static String including(String source) {
    return START
        + "<model><comp:listOfSubmodels><comp:submodel comp:id='a' comp:modelRef='e'/></comp:listOfSubmodels></model>"
        + "<comp:listOfExternalModelDefinitions><comp:externalModelDefinition comp:id='e' comp:source='"
        + source
        + "'/></comp:listOfExternalModelDefinitions></sbml>";
  }

  private Path write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.writeString(folder.resolve(name), text);
  }

  private void assertRefused(String text, String message) throws IOException {
    Path file = write("main.xml", text);
    assertThatThrownBy(() -> ModelFiles.load(file))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("private");
  }

  @Test
  void isRecognisedByItsContentInAnyEncoding() throws IOException {
    String text = "\r\n<?xml version='1.0' encoding='UTF-16'?>" + LEAF;
    Path file = Files.writeString(folder.resolve("model.ode"), text, StandardCharsets.UTF_16);
    assertThat(ModelFiles.load(file).value("k")).isEqualTo(3);
  }

  @Test
  void anExternalModelsPathStartsAtTheFileThatNamesIt() throws IOException {
    Path leaf = write("parts/a leaf.xml", LEAF);
    write("parts/middle.xml", including("a%20leaf.xml"));
    assertThat(ModelFiles.load(write("main.xml", including("parts/middle.xml"))).value("a__a__k"))
        .isEqualTo(3);
    assertThat(ModelFiles.load(write("main.xml", including(leaf.toUri().toString()))).value("a__k"))
        .isEqualTo(3);
  }

  @Test
  void anExternalModelMustBeALocalSbmlFileWithoutACycle() throws IOException {
    write("other.xml", including("main.xml"));
    write("notes.txt", "private");
    assertRefused(including("other.xml"), "cycle");
    assertRefused(including("urn:example:model"), "must be a local file");
    assertRefused(including("notes.txt"), "is not an SBML file");
    assertRefused(including("missing.xml"), "missing.xml");
    Files.createDirectory(folder.resolve("parts"));
    assertRefused(including("parts"), "is not a regular file");
  }

  @Test
  void noDtdOrEntityIsRead() throws IOException {
    String dtd = write("broken.dtd", "<!private").toUri().toString();
    for (String doctype :
        List.of(
            "SYSTEM '" + dtd + "'",
            "[<!ENTITY % e SYSTEM '" + dtd + "'> %e;]",
            "[<!ENTITY e 'a'>]")) {
      assertRefused(
          "<!DOCTYPE sbml " + doctype + ">\n" + LEAF.replace("leaf", "&e;"), "SBML has no DOCTYPE");
    }
  }
}
