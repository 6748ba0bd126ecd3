package dev.kiln.e2e.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.kiln.operator.cluster.Threads;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.zip.GZIPInputStream;
import org.eclipse.jgit.dircache.DirCache;
import org.eclipse.jgit.dircache.DirCacheEntry;
import org.eclipse.jgit.internal.storage.dfs.DfsRepositoryDescription;
import org.eclipse.jgit.internal.storage.dfs.InMemoryRepository;
import org.eclipse.jgit.lib.CommitBuilder;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.GpgSignature;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectInserter;
import org.eclipse.jgit.lib.PersonIdent;
import org.eclipse.jgit.lib.RefUpdate;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.transport.PacketLineOut;
import org.eclipse.jgit.transport.RefAdvertiser;
import org.eclipse.jgit.transport.UploadPack;
import org.jspecify.annotations.Nullable;

/** One repository with the branch {@code main}, served by git's smart HTTP on loopback. */
public final class GitServer implements AutoCloseable {
  /** How the server answers. */
  public enum Mood {
    UP,
    DOWN,
    HUNG
  }

  private final Repository repository = new InMemoryRepository(new DfsRepositoryDescription());
  private final Set<String> links = new HashSet<>();
  private final Map<String, String> files = new TreeMap<>();
  private final String name = "/" + UUID.randomUUID() + ".git";
  private final HttpServer server = Io.serve(this::handle);
  private volatile Mood mood = Mood.UP;
  private volatile @Nullable String authorization;
  private @Nullable Path signingKey;

  /** Has the next commits signed with the SSH key in a file, or with none. */
  public synchronized void signWith(@Nullable Path key) {
    signingKey = key;
  }

  private static GpgSignature signature(Path key, byte[] commit) throws IOException {
    Path folder = Files.createTempDirectory(key.getParent(), "");
    Files.write(folder.resolve("commit"), commit);
    new Shell(folder)
        .run("ssh-keygen", "-Y", "sign", "-n", "git", "-f", key.toString(), "commit")
        .ok();
    return new GpgSignature(Files.readString(folder.resolve("commit.sig")).strip().getBytes(UTF_8));
  }

  public String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + name;
  }

  public void mood(Mood next) {
    mood = next;
  }

  public void require(String username, String password) {
    authorization =
        "Basic " + Base64.getEncoder().encodeToString((username + ":" + password).getBytes(UTF_8));
  }

  public String commit(String path, String content) {
    return commit(Map.of(path, content));
  }

  /** Commits a symbolic link. */
  public synchronized String link(String path, String target) {
    links.add(path);
    return commit(path, target);
  }

  /** Commits these files over those that are there, and returns the commit's id. */
  public synchronized String commit(Map<String, String> changes) {
    files.putAll(changes);
    return Io.get(() -> {
      try (ObjectInserter inserter = repository.newObjectInserter()) {
        DirCache index = DirCache.newInCore();
        var builder = index.builder();
        for (var file : files.entrySet()) {
          var entry = new DirCacheEntry(file.getKey());
          entry.setFileMode(
              links.contains(file.getKey()) ? FileMode.SYMLINK : FileMode.REGULAR_FILE);
          entry.setObjectId(inserter.insert(Constants.OBJ_BLOB, file.getValue().getBytes(UTF_8)));
          builder.add(entry);
        }
        builder.finish();
        var commit = new CommitBuilder();
        commit.setTreeId(index.writeTree(inserter));
        commit.setAuthor(new PersonIdent("test", "test@example.com"));
        commit.setCommitter(commit.getAuthor());
        Optional.ofNullable(repository.resolve("refs/heads/main")).ifPresent(commit::setParentId);
        if (signingKey != null) {
          commit.setGpgSignature(signature(signingKey, commit.build()));
        }
        ObjectId id = inserter.insert(commit);
        inserter.flush();
        point("refs/heads/main", id.name());
        repository.updateRef(Constants.HEAD).link("refs/heads/main");
        return id.name();
      }
    });
  }

  /** Sets a ref, such as {@code refs/tags/v1.0.0}. */
  public void point(String ref, String commit) {
    Io.get(() -> {
      RefUpdate update = repository.updateRef(ref);
      update.setNewObjectId(ObjectId.fromString(commit));
      return update.forceUpdate();
    });
  }

  private void handle(HttpExchange exchange) throws IOException {
    while (mood == Mood.HUNG) {
      Threads.sleep(Duration.ofMillis(100));
    }
    if (mood == Mood.DOWN) {
      Io.reply(exchange, 503, "text/plain", new byte[0]);
      return;
    } else if (authorization != null
        && !authorization.equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
      exchange.getResponseHeaders().set("WWW-Authenticate", "Basic realm=\"git\"");
      Io.reply(exchange, 401, "text/plain", new byte[0]);
      return;
    }
    var out = new ByteArrayOutputStream();
    try (var upload = new UploadPack(repository)) {
      upload.setBiDirectionalPipe(false);
      upload.setRequestPolicy(UploadPack.RequestPolicy.ANY);
      upload.setExtraParameters(
          exchange.getRequestHeaders().getOrDefault("Git-Protocol", List.of()));
      if (exchange.getRequestMethod().equals("GET")) {
        upload.sendAdvertisedRefs(
            new RefAdvertiser.PacketLineOutRefAdvertiser(new PacketLineOut(out)),
            "git-upload-pack");
        Io.reply(exchange, 200, "application/x-git-upload-pack-advertisement", out.toByteArray());
      } else {
        boolean zipped = "gzip".equals(exchange.getRequestHeaders().getFirst("Content-Encoding"));
        upload.upload(
            zipped ? new GZIPInputStream(exchange.getRequestBody()) : exchange.getRequestBody(),
            out,
            null);
        Io.reply(exchange, 200, "application/x-git-upload-pack-result", out.toByteArray());
      }
    }
  }

  @Override
  public void close() {
    mood = Mood.DOWN;
    server.stop(0);
  }
}
