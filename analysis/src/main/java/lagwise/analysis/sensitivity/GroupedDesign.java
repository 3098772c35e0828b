package lagwise.analysis.sensitivity;

import java.util.function.ObjLongConsumer;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.internal.sampling.Sampler;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.MemberSource;
import lagwise.solver.spi.run.Reducer;

/**
 * A design whose members come in groups of one size, such as Morris trajectories. Each input is a
 * pure function of the group and of the position in it.
 */
record GroupedDesign(long count, int size, int inputs, Coordinates coordinates)
    implements MemberSource {
  interface Coordinates {
    double value(long group, int position, int input);
  }

  GroupedDesign {
    Sampler.checkedCount((double) count * size);
  }

  @Override
  public long expectedMembers() {
    return count * size;
  }

  @Override
  public int claim(Batch batch) {
    return (int) Math.min(batch.capacity(), expectedMembers() - batch.first());
  }

  @Override
  public void complete(Batch batch) {
    for (int member = 0; member < batch.size(); member++) {
      long group = (batch.first() + member) / size;
      int position = (int) (batch.first() + member - group * size);
      for (int input = 0; input < inputs; input++) {
        batch.inputs()[member * inputs + input] = coordinates.value(group, position, input);
      }
    }
  }

  /** Returns the members of the groups from {@code start} up to {@code end}. */
  Members members(long start, long end) {
    Coordinates later =
        (group, position, input) -> coordinates.value(start + group, position, input);
    GroupedDesign part = new GroupedDesign(end - start, size, inputs, later);
    return new Members(
        part.expectedMembers(),
        () -> part,
        (batch, member) -> start * size + batch.first() + member);
  }

  /** Runs all the members, and hands over their groups as {@link #reducer} does. */
  EnsembleReport run(Study study, ObjLongConsumer<double[][]> action) {
    Members members = members(0, count);
    ConstantMeasureCheck.check(study, members);
    return study.request.run(members, reducer(study, action));
  }

  /** Returns a reducer that hands over each group's [position][cell] values and index, in order. */
  Reducer<?> reducer(Study study, ObjLongConsumer<double[][]> action) {
    double[][] values = new double[size][study.cells];
    long[] seen = {0};
    return Reducer.inOrder(
        batch -> {
          for (int member = 0; member < batch.size(); member++) {
            long number = seen[0]++;
            int position = (int) (number % size);
            for (int cell = 0; cell < study.cells; cell++) {
              values[position][cell] = study.value(batch.measures(), batch.series(), member, cell);
            }
            if (position == size - 1) {
              action.accept(values, number / size);
            }
          }
        });
  }
}
