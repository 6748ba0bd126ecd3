import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.management.ThreadMXBean;
import dev.kiln.engine.Engine;
import dev.kiln.engine.Output;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.FolderTree;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;

/** Kiln's side of the engine benchmark: it answers each line of JSON from main.py with one. */
final class Measure {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private final Engine engine = new Engine();
  private final FolderTree disk = new FolderTree(Path.of("/"));
  private final Map<JsonNode, Tree> snapshots = new ConcurrentHashMap<>();
  private final AtomicLong rounds = new AtomicLong(1);

  public static void main(String[] args) throws Exception {
    Measure measure = new Measure();
    var in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      System.out.println(JSON.writeValueAsString(measure.answer(JSON.readTree(line))));
    }
  }

  private Object answer(JsonNode order) throws Exception {
    JsonNode programs = order.get("programs");
    if (!order.has("seconds")) {
      return programs.valueStream().map(program -> run(program, disk, 0)).toList();
    }
    Tree tree =
        order.has("fetched") ? snapshots.computeIfAbsent(order.get("fetched"), this::fetch) : disk;
    long allocated = THREADS.getTotalThreadAllocatedBytes();
    long start = System.nanoTime();
    long deadline = start + (long) (order.get("seconds").asDouble() * 1e9);
    Callable<Long> loop = () -> loop(programs, tree, order.path("edit").asBoolean(), deadline);
    long passes = 0;
    try (ExecutorService pool = Executors.newCachedThreadPool()) {
      for (Future<Long> thread :
          pool.invokeAll(Collections.nCopies(order.path("threads").asInt(1), loop))) {
        passes += thread.get();
      }
    }
    return Map.of(
        "seconds", (System.nanoTime() - start) / 1e9 / passes,
        "bytes", (THREADS.getTotalThreadAllocatedBytes() - allocated) / passes);
  }

  /** Reads folders into memory, which is how the operator holds a source and its dependencies. */
  private Tree fetch(JsonNode folders) {
    Map<String, Blob> files = new HashMap<>();
    folders.forEach(folder -> collect(disk.pathOf(Path.of(folder.asText())), files));
    return Snapshot.of(files);
  }

  private void collect(String folder, Map<String, Blob> files) {
    for (Tree.Entry entry : disk.folder(folder).orElseThrow()) {
      String path = TreePaths.join(folder, entry.name());
      if (entry.folder()) {
        collect(path, files);
      } else {
        disk.file(path).ifPresent(blob -> files.put(path, blob));
      }
    }
  }

  private long loop(JsonNode programs, Tree tree, boolean edit, long deadline) throws IOException {
    long passes = 0;
    do {
      for (JsonNode program : programs) {
        long round = rounds.incrementAndGet();
        if (edit) {
          Path file = Path.of(program.get("folder").asText(), "main.k");
          Files.writeString(
              file,
              Files.readString(file)
                  .replaceFirst("(\n# edit \\d+\n)?\\z", "\n# edit " + round + "\n"));
        }
        run(program, tree, round);
      }
      passes++;
    } while (System.nanoTime() < deadline);
    return passes;
  }

  private String run(JsonNode program, Tree tree, long round) {
    Request.Builder request =
        Request.builder(tree)
            .folder(program.get("folder").asText())
            .files(program.get("files").valueStream().map(JsonNode::asText).toList())
            .argument("round", round);
    program
        .get("arguments")
        .forEachEntry((name, value) -> request.argumentText(name, value.asText()));
    program
        .get("packages")
        .forEachEntry((name, path) -> request.mount(name, new Mount(tree, path.asText())));
    Result<Output> result = engine.run(request.build());
    if (result instanceof Result.Success<Output> success) {
      return success.output().yaml();
    }
    throw new IllegalStateException(result.diagnostics().getFirst().render());
  }
}
