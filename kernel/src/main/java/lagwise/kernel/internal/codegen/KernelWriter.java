package lagwise.kernel.internal.codegen;

import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.LCONST_0;
import static org.objectweb.asm.Opcodes.LLOAD;
import static org.objectweb.asm.Opcodes.LOR;
import static org.objectweb.asm.Opcodes.LRETURN;
import static org.objectweb.asm.Opcodes.LSTORE;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import lagwise.kernel.spi.expr.Operator;
import lagwise.kernel.spi.program.Kernel;
import lagwise.kernel.spi.program.Program;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Writes a program as a class with one method for each part of its schedule. */
public final class KernelWriter {
  static final String BASE = Type.getInternalName(GeneratedKernel.class);

  private static final String RUN = "([DI)J";

  /** The first local after the arguments. */
  private static final int FLAGS = 3;

  private final HiddenClass target;
  private final List<Operator> operators = new ArrayList<>();
  private final Schedule schedule;

  public KernelWriter(Program program, int lanes, int width, Kernel.Form form) {
    // The launcher's flags know the kernels by these names.
    String name = form == Kernel.Form.VECTOR ? "CompiledVectors" : "CompiledScalars";
    target = new HiddenClass(name, GeneratedKernel.class, double[].class, Operator[].class);
    schedule = new Schedule(program, form == Kernel.Form.VECTOR ? width : 1);
    List<Schedule.Part> parts = schedule.parts();
    for (int i = 0; i < parts.size(); i++) {
      MethodVisitor code = target.method(parts.size() == 1 ? "run" : "part" + i, RUN);
      new PartWriter(code, target, program, parts.get(i), schedule, operators, lanes, width)
          .write(form == Kernel.Form.LANE, parts.size() == 1 ? program.entryWidth() : 0);
    }
    if (parts.size() != 1) {
      writeRun(parts.size(), program.entryWidth());
    }
  }

  /** A defined class, and what makes a kernel of it from an array with so many scratch rows. */
  public record Compiled(int scratchRows, Function<double[], Kernel> maker) {}

  public Compiled define() {
    HiddenClass.Maker maker = target.define();
    Operator[] called = operators.toArray(new Operator[0]);
    return new Compiled(
        schedule.scratchRowCount(), scratch -> (Kernel) maker.make(scratch, called));
  }

  private void writeRun(int parts, int entryWidth) {
    MethodVisitor code = target.method("run", RUN);
    code.visitInsn(LCONST_0);
    code.visitVarInsn(LSTORE, FLAGS);
    EntryLoop.around(code, entryWidth, () -> callParts(code, parts));
    code.visitVarInsn(LLOAD, FLAGS);
    code.visitInsn(LRETURN);
    code.visitMaxs(0, 0);
  }

  private void callParts(MethodVisitor code, int parts) {
    code.visitVarInsn(LLOAD, FLAGS);
    for (int i = 0; i < parts; i++) {
      code.visitVarInsn(ALOAD, 0);
      code.visitVarInsn(ALOAD, 1);
      code.visitVarInsn(ILOAD, 2);
      code.visitMethodInsn(INVOKEVIRTUAL, target.name(), "part" + i, RUN, false);
      code.visitInsn(LOR);
    }
    code.visitVarInsn(LSTORE, FLAGS);
  }
}
