package lagwise.kernel.internal.codegen;

import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IF_ICMPGE;
import static org.objectweb.asm.Opcodes.PUTFIELD;

import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;

/**
 * Writes a loop over a table's entries. Calling a kernel for each would slow a short step by 20%.
 */
final class EntryLoop {
  private EntryLoop() {}

  /** Writes the body in that loop, or without a loop if the entry width is 0. */
  static void write(MethodVisitor code, int entryWidth, Runnable body) {
    if (entryWidth == 0) {
      body.run();
      return;
    }
    Label head = new Label();
    Label done = new Label();
    code.visitLabel(head);
    KernelClass.pushField(code, "entry", int.class);
    KernelClass.pushField(code, "endOfEntries", int.class);
    code.visitJumpInsn(IF_ICMPGE, done);
    body.run();
    code.visitVarInsn(ALOAD, 0);
    KernelClass.pushField(code, "entry", int.class);
    code.visitLdcInsn(entryWidth);
    code.visitInsn(IADD);
    code.visitFieldInsn(PUTFIELD, KernelClass.BASE, "entry", "I");
    code.visitJumpInsn(GOTO, head);
    code.visitLabel(done);
  }
}
