package lagwise.analysis.internal.ensemble;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import lagwise.analysis.Design;
import lagwise.analysis.Levels;
import lagwise.analysis.ParameterRows;
import lagwise.analysis.Variation;
import lagwise.analysis.internal.sampling.Sampler;
import lagwise.analysis.internal.sampling.SplitMix64;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * Refuses impossible fixed values (of rows, lists and grids) before anything is run or written.
 * They are refused only if they are impossible with the drawn inputs' defaults and with every trial
 * draw. An impossible draw only fails its own member.
 */
public final class InputValidator {
  /** Of more combinations than this a random sample is checked. Others may fail as members. */
  private static final int MAX_POINTS = 50_000;

  private static final int TRIAL_DRAWS = 256;

  private final MemberRunner runner;
  private final List<Variation> variations;
  private final List<String> fixedNames;
  private final int rowWidth;
  private final Sampler points;
  private final Function<double[], Optional<String>> findFault;
  private final double[] fixedValues;

  /** Prepares for a runner whose inputs are a table's columns and then these variations. */
  public InputValidator(MemberRunner runner, List<Variation> variations) {
    this.runner = runner;
    this.variations = variations;
    rowWidth = runner.inputs().size() - variations.size();
    fixedNames = new ArrayList<>(runner.inputs().subList(0, rowWidth));
    List<Variation> levels = new ArrayList<>();
    for (int i = 0; i < variations.size(); i++) {
      if (variations.get(i) instanceof Levels) {
        levels.add(variations.get(i));
        fixedNames.add(runner.inputs().get(rowWidth + i));
      }
    }
    points = new Sampler(levels, 1, Design.RANDOM, 0);
    findFault = runner.faults(fixedNames);
    fixedValues = new double[fixedNames.size()];
  }

  /** Checks the values of the variations, when there is no table. */
  public void check() {
    checkPoints(MAX_POINTS, null);
  }

  /** Checks the values with each row of a table, and passes each row on to a reader. */
  public void check(ParameterRows rows, BiConsumer<ParameterRows.Cursor, double[]> reader) {
    ParameterRows.Cursor cursor = rows.open();
    double[] row = new double[rowWidth];
    long count = 0;
    for (; cursor.next(row); count++) {
      System.arraycopy(row, 0, fixedValues, 0, rowWidth);
      if (!rows.allowsImpossibleRows()) {
        checkPoints(count == 0 ? MAX_POINTS : 0, cursor);
      }
      reader.accept(cursor, row);
    }
    require(count > 0, "the table of members has no rows");
  }

  private void checkPoints(long maxPoints, ParameterRows.@Nullable Cursor cursor) {
    long size = points.size();
    checkPoint(0, cursor);
    for (long i = 1; i < Math.min(maxPoints, size); i++) {
      checkPoint(size <= maxPoints ? i : SplitMix64.permute(0, i, size), cursor);
    }
    if (size > 1) {
      checkPoint(size - 1, cursor);
    }
  }

  private void checkPoint(long point, ParameterRows.@Nullable Cursor cursor) {
    points.fill(point, fixedValues, rowWidth);
    Optional<String> fault = findFault.apply(fixedValues);
    if (fault.isPresent() && !someDrawIsValid(point)) {
      String where = cursor == null ? "" : cursor.place() + ": ";
      String with = " (with " + MessageFormats.values(fixedNames, fixedValues) + ")";
      throw new BadInputException(where + fault.get() + (fixedValues.length == 0 ? "" : with));
    }
  }

  private boolean someDrawIsValid(long point) {
    if (fixedValues.length == runner.inputs().size()) {
      return false;
    }
    long trials = Math.min(TRIAL_DRAWS, Sampler.MAX_MEMBERS / points.size());
    Sampler sampler = new Sampler(variations, trials, Design.LHS, 0);
    Function<double[], Optional<String>> fault = runner.faults(runner.inputs());
    double[] inputs = new double[runner.inputs().size()];
    System.arraycopy(fixedValues, 0, inputs, 0, rowWidth);
    for (long trial = 0; trial < trials; trial++) {
      sampler.fill(point * trials + trial, inputs, rowWidth);
      if (fault.apply(inputs).isEmpty()) {
        return true;
      }
    }
    return false;
  }
}
