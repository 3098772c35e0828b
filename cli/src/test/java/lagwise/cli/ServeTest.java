package lagwise.cli;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import lagwise.cli.server.Server;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The server without a package. The packages' own tests, in {@code bindings}, go further. */
@Tag("slow")
@Timeout(60)
class ServeTest {
  private static final String TABLE =
      """
      {"$table": {"rows": 2, "offset": 0, "columns": [{"name": "a", "type": "number"}]}}""";

  @TempDir Path folder;

  private final PipedOutputStream requests = new PipedOutputStream();
  private final PipedInputStream replies = new PipedInputStream(1 << 16);
  private Thread server;
  private JsonObject model = new JsonObject();
  private double[] numbers;

  /** By the method of steps, y(1) is 1 - a. */
  @BeforeEach
  void openAModel() throws IOException {
    PipedInputStream in = new PipedInputStream(requests, 1 << 16);
    server = new Thread(new Server(Main.commands(), in, new PipedOutputStream(replies))::serve);
    server.start();
    Files.writeString(folder.resolve("m.dde"), "param a = 1; y' = -a*y(t - 1); init y = 1");
    model = call("open", "{}");
  }

  @AfterEach
  void theServerEndsWithItsInput() throws Exception {
    requests.close();
    server.join();
  }

  @Test
  void aModelOutlastsItsFileAndTablesGoBothWays() throws IOException {
    Files.delete(folder.resolve("m.dde"));
    String options = "{at: [1], each: true, origin: '2020-01-01', params: " + TABLE + "}";
    assertThat(call("ensemble", options, 0.25, 3).get("status").getAsInt()).isZero();
    // The columns are member, a, t, y and status.
    assertThat(numbers)
        .containsExactly(new double[] {0, 1, 0.25, 3, 1, 1, 0.75, -2, 0, 0}, within(1e-12));
  }

  @Test
  void anImpossibleMemberFailsAlone() throws IOException {
    JsonObject reply = call("solve_many", "{at: 1, members: " + TABLE + "}", Double.NaN, 3);
    assertThat(reply.get("shape")).hasToString("[2,1,1]");
    assertThat(reply.get("report").toString()).contains("members-failed");
    assertThat(numbers[0]).isNaN();
    assertThat(numbers[1]).isCloseTo(-2, within(1e-12));
  }

  @Test
  void aCancelledJobEndsAndTheNextRuns() throws IOException {
    send(request("ensemble", "{until: 5, vary: {a: '0..1'}, members: 1e10}"));
    send("");
    assertThat(receive().get("status").getAsInt()).isEqualTo(130);
    assertThat(call("solve", "{at: 1}").get("status").getAsInt()).isZero();
  }

  @Test
  void theCatalogueListsTheCommandsOnAModel() {
    List<String> names =
        JsonParser.parseString(Run.in(folder, "serve --list").out())
            .getAsJsonArray()
            .asList()
            .stream()
            .map(command -> command.getAsJsonObject().get("name").getAsString())
            .toList();
    assertThat(names).contains("solve", "bench", "solve_many").doesNotContain("validate");
  }

  private JsonObject call(String command, String options, double... values) throws IOException {
    send(request(command, options), values);
    return receive();
  }

  private String request(String command, String options) {
    JsonElement key = model.get("key");
    JsonObject request = new JsonObject();
    request.addProperty("command", command);
    request.addProperty("folder", folder.toString());
    request.add("arguments", JsonParser.parseString(key == null ? "['m.dde']" : "[]"));
    request.add("options", JsonParser.parseString(options));
    request.add("key", key);
    return request.toString();
  }

  private void send(String json, double... values) throws IOException {
    byte[] text = json.getBytes(UTF_8);
    ByteBuffer frame =
        ByteBuffer.allocate(8 + text.length + 8 * values.length).order(LITTLE_ENDIAN);
    frame.putInt(text.length).putInt(values.length).put(text).asDoubleBuffer().put(values);
    requests.write(frame.array());
    requests.flush();
  }

  private JsonObject receive() throws IOException {
    ByteBuffer sizes = read(8);
    String json = new String(replies.readNBytes(sizes.getInt()), UTF_8);
    numbers = new double[sizes.getInt()];
    read(8 * numbers.length).asDoubleBuffer().get(numbers);
    JsonObject frame = JsonParser.parseString(json).getAsJsonObject();
    return frame.has("progress") ? receive() : frame;
  }

  private ByteBuffer read(int bytes) throws IOException {
    return ByteBuffer.wrap(replies.readNBytes(bytes)).order(LITTLE_ENDIAN);
  }
}
