package lagwise.kernel.internal.codegen;

import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.LCONST_0;
import static org.objectweb.asm.Opcodes.LLOAD;
import static org.objectweb.asm.Opcodes.LOR;
import static org.objectweb.asm.Opcodes.LRETURN;
import static org.objectweb.asm.Opcodes.LSTORE;

import java.util.List;
import java.util.function.Function;
import lagwise.kernel.spi.program.Kernel;
import lagwise.kernel.spi.program.Program;
import org.objectweb.asm.MethodVisitor;

/** Compiles a program to a class with one method for each part of its {@link KernelSchedule}. */
public final class KernelWriter {
  /** The descriptor of {@link Kernel#run}, and of each part. */
  static final String RUN = "([DI)J";

  /** The local variable of the flags, which is the first after the arguments. */
  private static final int FLAGS = 3;

  /** A loaded class. Its factory takes a scratch array with at least {@code scratchRows} rows. */
  public record Compiled(int scratchRows, Function<double[], Kernel> factory) {}

  private KernelWriter() {}

  public static Compiled compile(Program program, int lanes, int width, Kernel.Form form) {
    boolean vector = form == Kernel.Form.VECTOR;
    // The compile commands in the distribution's jvm.options match these names.
    KernelClass target = new KernelClass(vector ? "CompiledVectors" : "CompiledScalars");
    KernelSchedule schedule = new KernelSchedule(program, vector ? width : 1);
    List<KernelSchedule.Part> parts = schedule.parts;
    for (int i = 0; i < parts.size(); i++) {
      String name = parts.size() == 1 ? "run" : "part" + i;
      new PartWriter(target, name, schedule, parts.get(i), lanes, width)
          .write(form == Kernel.Form.SINGLE_LANE, parts.size() == 1 ? program.entryWidth() : 0);
    }
    if (parts.size() != 1) {
      MethodVisitor code = target.method("run", RUN);
      code.visitInsn(LCONST_0);
      code.visitVarInsn(LSTORE, FLAGS);
      KernelClass.forEachEntry(
          code, program.entryWidth(), () -> callParts(code, target, parts.size()));
      code.visitVarInsn(LLOAD, FLAGS);
      code.visitInsn(LRETURN);
      code.visitMaxs(0, 0);
    }
    return new Compiled(schedule.scratchRowCount(), target.define());
  }

  /** Emits {@code flags |= part0(tile, lane) | part1(tile, lane) | ...}. */
  private static void callParts(MethodVisitor code, KernelClass target, int parts) {
    code.visitVarInsn(LLOAD, FLAGS);
    for (int i = 0; i < parts; i++) {
      code.visitVarInsn(ALOAD, 0);
      code.visitVarInsn(ALOAD, 1);
      code.visitVarInsn(ILOAD, 2);
      code.visitMethodInsn(INVOKEVIRTUAL, target.name, "part" + i, RUN, false);
      code.visitInsn(LOR);
    }
    code.visitVarInsn(LSTORE, FLAGS);
  }
}
