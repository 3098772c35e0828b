package lagwise.cli.server;

import com.google.gson.JsonObject;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The JSON of a request.
 *
 * @param arguments those that are not flags, apart from the model
 * @param folder the client's working folder
 * @param options the flags by their keywords, with values of any JSON type
 * @param defaults the JSON of the options that the model was opened with, for the commands that
 *     have those flags
 * @param key the {@link ModelSource#key} of the model, if the command has one
 * @param source the JSON of its {@link ModelSource}, if the server has asked for that
 * @param columnMajor whether an array's first index is to vary fastest, as in R
 */
record Request(
    String command,
    List<String> arguments,
    String folder,
    JsonObject options,
    @Nullable String defaults,
    @Nullable String key,
    @Nullable String source,
    boolean columnMajor) {}
