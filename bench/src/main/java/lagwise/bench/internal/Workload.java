package lagwise.bench.internal;

import java.util.List;
import java.util.function.Consumer;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.Job;
import lagwise.solver.spi.run.MemberSource;
import lagwise.solver.spi.run.Reducer;
import lagwise.solver.spi.run.RunReport;

/**
 * An ensemble to time.
 *
 * @param member gives the varied inputs of any member
 */
public record Workload(
    Model model, List<String> inputs, Inputs member, Times times, SolverSettings settings) {

  /** Fills in a member's inputs, without allocating. */
  @FunctionalInterface
  public interface Inputs {
    void fill(long member, double[] target, int offset);
  }

  public Workload with(SolverSettings other) {
    return new Workload(model, inputs, member, times, other);
  }

  Workload with(Model other) {
    return new Workload(other, inputs, member, times, settings);
  }

  Workload with(Inputs other) {
    return new Workload(model, inputs, other, times, settings);
  }

  public Workload with(Vectors vectors) {
    return with(settings.withVectors(vectors));
  }

  /** Solves the members from 0 to {@code members - 1}, and passes on their batches in order. */
  public RunReport run(long members, Consumer<Batch> consumer) {
    Definition definition = Definition.of(model);
    List<Integer> varied = inputs.stream().map(definition::inputIndex).toList();
    Job job = Job.of(settings, times, definition.given(), varied);
    return definition
        .engine(List.copyOf(definition.columns().values()), List.of())
        .run(job, source(members), Reducer.inOrder(consumer));
  }

  /** Returns the first members' results, laid out as [member][time][column]. */
  public double[] values(int members) {
    int cells = times.count() * Definition.of(model).columns().size();
    double[] values = new double[members * cells];
    run(
        members,
        batch ->
            System.arraycopy(
                batch.series(), 0, values, (int) batch.first() * cells, batch.size() * cells));
    return values;
  }

  /** Returns the first members' results at tolerances near rounding. */
  public double[] referenceValues(int members) {
    SolverSettings tight =
        SolverSettings.defaults()
            .withMethod(Method.DOP853)
            .withSwitchWhenStiff(true)
            .withRtol(1e-13)
            .withAtol(Math.min(1e-16, settings.atol() * 1e-7));
    return with(tight.withVectors(Vectors.OFF)).values(members);
  }

  /** Returns the largest difference where the reference has a value; NaN if a result is missing. */
  public static double error(double[] values, double[] reference) {
    double error = 0;
    for (int i = 0; i < reference.length; i++) {
      error =
          Double.isNaN(reference[i]) ? error : Math.max(error, Math.abs(values[i] - reference[i]));
    }
    return error;
  }

  private MemberSource source(long members) {
    return new MemberSource() {
      @Override
      public long expectedMembers() {
        return members;
      }

      @Override
      public int claim(Batch batch) {
        return (int) Math.min(batch.capacity(), members - batch.first());
      }

      @Override
      public void complete(Batch batch) {
        for (int i = 0; i < batch.size(); i++) {
          member.fill(batch.first() + i, batch.inputs(), i * inputs.size());
        }
      }
    };
  }
}
