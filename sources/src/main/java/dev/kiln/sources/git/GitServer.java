package dev.kiln.sources.git;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.net.Failures;
import dev.kiln.sources.store.Cache;
import dev.kiln.sources.store.CommitStore.Base;
import dev.kiln.sources.store.GitId;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.eclipse.jgit.errors.NoRemoteRepositoryException;
import org.eclipse.jgit.errors.RemoteRepositoryException;
import org.eclipse.jgit.errors.TooLargeObjectInPackException;
import org.eclipse.jgit.errors.TransportException;
import org.eclipse.jgit.lib.NullProgressMonitor;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.transport.RefSpec;

/** One remote repository, as one keychain reaches it. */
record GitServer(
    String url,
    Keychain keychain,
    AddressPolicy policy,
    Cache cache,
    SourceLimits limits,
    AppTokens tokens) {
  static final List<RefSpec> BRANCHES_AND_TAGS =
      List.of(new RefSpec("+refs/heads/*:refs/heads/*"), new RefSpec("+refs/tags/*:refs/tags/*"));

  /** Returns the repository of a submodule, whose URL may be relative to this one. */
  GitServer submodule(String target) {
    String resolved = resolve(url, target);
    if (Address.parse(resolved).scheme().equals("file")
        && !Address.parse(url).scheme().equals("file")) {
      throw new SourceException(
          SourceException.Kind.REFUSED, "a remote repository cannot name a local one");
    }
    // The tree is cached under the parent's identity, so it may hold nothing that took another.
    boolean same =
        keychain.identity(Address.parse(resolved)).equals(keychain.identity(Address.parse(url)));
    return new GitServer(resolved, same ? keychain : Keychain.NONE, policy, cache, limits, tokens);
  }

  /** Returns the URL that a submodule of the repository at a URL means. */
  static String resolve(String url, String target) {
    String base = url.replaceFirst("/+$", "");
    String rest = target;
    while (rest.startsWith("./") || rest.startsWith("../")) {
      if (rest.startsWith("../")) {
        base = base.replaceFirst("/[^/]*$|(?<=:)[^/:]*$", "");
      }
      rest = rest.substring(rest.indexOf('/') + 1);
    }
    return rest.equals(target) ? target : base + (base.endsWith(":") ? "" : "/") + rest;
  }

  /**
   * Returns a repository that has the target. The server sends no history, and nothing that the
   * base has, as far as it is able to.
   *
   * @param poll one that has listed the target, which this closes
   */
  ScratchRepository download(Target target, Base base, Optional<Poll> poll) throws IOException {
    boolean whole = ObjectId.isId(target.commit());
    try (Poll open = poll.orElse(null)) {
      if (whole && target.tag().isEmpty() && base.commits().contains(GitId.of(target.commit()))) {
        policy.checkRepository(Address.parse(url));
        return new ScratchRepository(cache.scratch(), limits, base);
      } else if (open != null) {
        return open.download(target);
      }
    } catch (SourceException e) {
      requireAnotherWay(e);
    }
    // The ref may have moved, and a server may give out no single commits, or fail on the base.
    List<String> wants = new ArrayList<>(List.of(target.ref(), whole ? target.commit() : ""));
    wants.removeIf(String::isEmpty);
    for (Base each :
        base.commits().isEmpty() ? List.of(Base.NOTHING) : List.of(base, Base.NOTHING)) {
      for (String want : wants) {
        try {
          return fetch(target, List.of(new RefSpec(want)), true, each);
        } catch (SourceException e) {
          requireAnotherWay(e);
        }
      }
    }
    return fetch(target, BRANCHES_AND_TAGS, false, Base.NOTHING);
  }

  /** Throws a failure that no other way of asking can avoid. */
  private static void requireAnotherWay(SourceException failure) {
    if (failure.kind() != SourceException.Kind.UNAVAILABLE
        || Thread.currentThread().isInterrupted()) {
      throw failure;
    }
  }

  private ScratchRepository fetch(Target target, List<RefSpec> wants, boolean shallow, Base base)
      throws IOException {
    var local = new ScratchRepository(cache.scratch(), limits, base);
    try (var transport = new GitTransport(this, local.repository(), shallow)) {
      transport.get().fetch(NullProgressMonitor.INSTANCE, wants);
      local.require(target);
      return local;
    } catch (TransportException e) {
      local.close();
      throw explain(e);
    } catch (IOException | RuntimeException | Error e) {
      local.close();
      throw e;
    }
  }

  /** Of all that a server sends, this quotes only the error packet of git's own protocol. */
  static SourceException explain(IOException failure) {
    if (failure instanceof NoRemoteRepositoryException) {
      return SourceException.unavailable("no such repository, or no access to it");
    }
    if (failure instanceof RemoteRepositoryException) {
      return Failures.quoting(String.valueOf(failure.getMessage()));
    }
    return failure.getCause() instanceof TooLargeObjectInPackException
        ? SourceLimits.tooLarge("a file of the repository", SourceLimits.MEMORY_BYTES)
        : Failures.explain(failure);
  }
}
