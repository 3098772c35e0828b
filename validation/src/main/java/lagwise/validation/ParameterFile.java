package lagwise.validation;

import java.nio.file.Path;
import java.util.List;
import lagwise.analysis.ParameterRows;
import lagwise.io.TableOptions;
import lagwise.models.Model;

/**
 * An ensemble's members from a table file.
 *
 * @deprecated Use {@link lagwise.files.ParameterFile}, which documents each method.
 */
@Deprecated
public final class ParameterFile implements ParameterRows, AutoCloseable {
  private final lagwise.files.ParameterFile rows;

  private ParameterFile(lagwise.files.ParameterFile rows) {
    this.rows = rows;
  }

  /** Opens a file, and matches its columns to the model's names. */
  public static ParameterFile open(Path file, TableOptions options, Model model) {
    return new ParameterFile(lagwise.files.ParameterFile.open(file, options, model));
  }

  @Override
  public List<String> names() {
    return rows.names();
  }

  @Override
  public List<String> carried() {
    return rows.carried();
  }

  @Override
  public Cursor open() {
    return rows.open();
  }

  /** Returns the warnings about the rows that have been read so far. */
  public List<String> warnings() {
    return rows.warnings();
  }

  @Override
  public void close() {
    rows.close();
  }
}
