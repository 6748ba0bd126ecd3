package dev.kiln.sources.git;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.store.CommitStore;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.eclipse.jgit.errors.TransportException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.NullProgressMonitor;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Ref;
import org.eclipse.jgit.transport.FetchConnection;
import org.jspecify.annotations.Nullable;

/**
 * A connection that lists a server's refs, and can then download one of them. That saves a second
 * login over SSH, and two of five requests over HTTP.
 */
final class Poll implements AutoCloseable {
  private @Nullable ScratchRepository local;
  private @Nullable GitTransport transport;
  private @Nullable FetchConnection connection;
  private final RefListing listing;

  Poll(GitServer server, CommitStore.Base base) throws IOException {
    try {
      local = new ScratchRepository(server.cache().scratch(), server.limits(), base);
      transport = new GitTransport(server, local.repository(), true);
      connection = transport.get().openFetch(GitServer.BRANCHES_AND_TAGS, Constants.HEAD);
      listing = list(connection);
      // JGit reaches a local repository through pipes, which break when this thread ends.
      if (Address.parse(server.url()).scheme().equals("file")) {
        close();
      }
    } catch (TransportException e) {
      close();
      throw GitServer.explain(e);
    } catch (IOException | RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  private static RefListing list(FetchConnection connection) {
    Map<String, String> commits = new HashMap<>();
    Map<String, String> tags = new HashMap<>();
    for (Ref ref : connection.getRefs()) {
      ObjectId id = ref.getPeeledObjectId() == null ? ref.getObjectId() : ref.getPeeledObjectId();
      if (id != null) {
        commits.put(ref.getName(), id.name());
      }
      if (ref.getPeeledObjectId() != null && ref.getObjectId() != null) {
        tags.put(ref.getName(), ref.getObjectId().name());
      }
    }
    Ref head = connection.getRef(Constants.HEAD);
    String branch = head == null ? "" : head.getTarget().getName();
    return new RefListing(commits, tags, commits.containsKey(branch) ? branch : Constants.HEAD);
  }

  RefListing listing() {
    return listing;
  }

  boolean canDownload(Target target) {
    return connection != null && listing.has(target);
  }

  /** Downloads a target of the listing, into a repository that is then the caller's to close. */
  ScratchRepository download(Target target) throws IOException {
    FetchConnection open = Objects.requireNonNull(connection);
    ScratchRepository into = Objects.requireNonNull(local);
    try {
      open.fetch(NullProgressMonitor.INSTANCE, List.of(open.getRef(target.ref())), Set.of());
    } catch (TransportException e) {
      throw GitServer.explain(e);
    }
    into.require(target);
    local = null;
    return into;
  }

  @Override
  public void close() {
    try (var _ = local;
        var _ = transport) {
      if (connection != null) {
        connection.close();
      }
    } finally {
      connection = null;
      transport = null;
      local = null;
    }
  }
}
