package lagwise.models.internal.codegen;

import java.util.Optional;
import java.util.function.Supplier;
import lagwise.solver.internal.kernel.Kernel;
import lagwise.solver.internal.kernel.KernelCompiler;
import lagwise.solver.internal.kernel.Mover;
import lagwise.solver.internal.kernel.Program;
import lagwise.solver.internal.kernel.Transfer;

/** Compiles kernels to hidden classes, which are unloaded when their engine is dropped. */
public final class BytecodeCompiler implements KernelCompiler {
  @Override
  public Supplier<Kernel> compile(Program program, int lanes, Kernel.Form form) {
    return new KernelWriter(program, lanes, form).define();
  }

  @Override
  public Mover compile(Transfer transfer, int lanes) {
    LaneLoop loop = new LaneLoop(transfer.ring(), lanes, transfer.servesMostLanes());
    if (transfer instanceof Transfer.Sample sample) {
      return new SampleWriter(loop, sample).define();
    }
    CopyWriter copies = new CopyWriter(loop);
    return loop.define(
        transfer instanceof Transfer.Walk walk
            ? () -> copies.walk(walk)
            : () -> copies.append((Transfer.Append) transfer));
  }

  @Override
  public Optional<String> vectorObstacle() {
    return VectorSupport.OBSTACLE;
  }

  @Override
  public int vectorBits() {
    return VectorSupport.LENGTH * Double.SIZE;
  }
}
