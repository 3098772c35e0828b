package lagwise.validation;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

/** One kind of check, on the files that a folder of reference data has for it. */
interface Suite {
  /** Reads the files, refusing bad ones, and returns work that may run on any thread. */
  List<Supplier<List<Check>>> tasks(Path folder);
}
