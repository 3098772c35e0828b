package lagwise.models.internal.codegen;

import static org.objectweb.asm.Opcodes.AALOAD;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.DASTORE;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IALOAD;
import static org.objectweb.asm.Opcodes.IAND;
import static org.objectweb.asm.Opcodes.IFEQ;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.RETURN;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import lagwise.solver.internal.expr.Variable;
import lagwise.solver.internal.kernel.Mover;
import lagwise.solver.internal.kernel.Program;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;

/** Writes a copy between rows and records as straight-line code with constant offsets. */
final class MoverWriter {
  private static final String MOVE = "([DI[[D[I)V";
  private static final int COPIES_PER_METHOD = 128;

  private static final int TILE = 1;
  private static final int LANES = 2;
  private static final int ARRAYS = 3;
  private static final int OFFSETS = 4;
  private static final int LANE = 5;
  private static final int ARRAY = 6;
  private static final int OFFSET = 7;

  private MoverWriter() {}

  static Mover define(Map<Variable, Integer> fields, int lanes, boolean intoTile) {
    HiddenClass target = new HiddenClass(Mover.class);
    List<Map.Entry<Variable, Integer>> copies = new ArrayList<>(fields.entrySet());
    String method = "move";
    for (int from = 0; from == 0 || from < copies.size(); from += COPIES_PER_METHOD) {
      int to = Math.min(from + COPIES_PER_METHOD, copies.size());
      MethodVisitor code = target.method(method, MOVE);
      method = "move" + to;
      if (to < copies.size()) {
        for (int local = 0; local <= OFFSETS; local++) {
          code.visitVarInsn(local == LANES ? ILOAD : ALOAD, local);
        }
        code.visitMethodInsn(INVOKEVIRTUAL, target.name(), method, MOVE, false);
      }
      writeLoop(code, copies.subList(from, to), lanes, intoTile);
    }
    return (Mover) target.define().make();
  }

  private static void writeLoop(
      MethodVisitor code, List<Map.Entry<Variable, Integer>> copies, int lanes, boolean intoTile) {
    Label next = new Label();
    Label done = new Label();
    code.visitLabel(next);
    code.visitVarInsn(ILOAD, LANES);
    code.visitJumpInsn(IFEQ, done);
    takeLowestLane(code);
    for (Map.Entry<Variable, Integer> copy : copies) {
      int row = Program.PADDING + copy.getKey().index() * lanes;
      for (boolean tile : new boolean[] {intoTile, !intoTile}) {
        code.visitVarInsn(ALOAD, tile ? TILE : ARRAY);
        code.visitVarInsn(ILOAD, tile ? LANE : OFFSET);
        code.visitLdcInsn(tile ? row : copy.getValue());
        code.visitInsn(IADD);
      }
      code.visitInsn(DALOAD);
      code.visitInsn(DASTORE);
    }
    code.visitJumpInsn(GOTO, next);
    code.visitLabel(done);
    code.visitInsn(RETURN);
    code.visitMaxs(0, 0);
  }

  private static void takeLowestLane(MethodVisitor code) {
    code.visitVarInsn(ILOAD, LANES);
    code.visitMethodInsn(INVOKESTATIC, "java/lang/Integer", "numberOfTrailingZeros", "(I)I", false);
    code.visitVarInsn(ISTORE, LANE);
    code.visitVarInsn(ILOAD, LANES);
    code.visitIincInsn(LANES, -1);
    code.visitVarInsn(ILOAD, LANES);
    code.visitInsn(IAND);
    code.visitVarInsn(ISTORE, LANES);
    code.visitVarInsn(ALOAD, ARRAYS);
    code.visitVarInsn(ILOAD, LANE);
    code.visitInsn(AALOAD);
    code.visitVarInsn(ASTORE, ARRAY);
    code.visitVarInsn(ALOAD, OFFSETS);
    code.visitVarInsn(ILOAD, LANE);
    code.visitInsn(IALOAD);
    code.visitVarInsn(ISTORE, OFFSET);
  }
}
