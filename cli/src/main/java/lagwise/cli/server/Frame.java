package lagwise.cli.server;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.List;

/**
 * One message in either direction: the length of its JSON in bytes and the count of its doubles, as
 * 32-bit integers, and then both. All is little-endian.
 *
 * @param blocks the doubles, which are sent as one sequence
 */
record Frame(String json, List<double[]> blocks) {
  private static final int CHUNK = 8192;

  static Frame read(DataInputStream in) throws IOException {
    byte[] json = new byte[Integer.reverseBytes(in.readInt())];
    double[] numbers = new double[Integer.reverseBytes(in.readInt())];
    in.readFully(json);
    byte[] chunk = chunk(numbers.length);
    for (int start = 0; start < numbers.length; start += CHUNK) {
      int count = Math.min(CHUNK, numbers.length - start);
      in.readFully(chunk, 0, count * Double.BYTES);
      asDoubles(chunk).get(numbers, start, count);
    }
    return new Frame(new String(json, UTF_8), List.of(numbers));
  }

  void write(OutputStream out) throws IOException {
    byte[] text = json.getBytes(UTF_8);
    int total = 0;
    for (double[] block : blocks) {
      total = Math.addExact(total, block.length);
    }
    out.write(
        ByteBuffer.allocate(2 * Integer.BYTES)
            .order(LITTLE_ENDIAN)
            .putInt(text.length)
            .putInt(total)
            .array());
    out.write(text);
    byte[] chunk = chunk(total);
    for (double[] block : blocks) {
      for (int start = 0; start < block.length; start += CHUNK) {
        int count = Math.min(CHUNK, block.length - start);
        asDoubles(chunk).put(block, start, count);
        out.write(chunk, 0, count * Double.BYTES);
      }
    }
    out.flush();
  }

  private static byte[] chunk(int doubles) {
    return new byte[Math.min(CHUNK, doubles) * Double.BYTES];
  }

  private static DoubleBuffer asDoubles(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN).asDoubleBuffer();
  }
}
