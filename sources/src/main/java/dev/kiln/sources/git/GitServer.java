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
import dev.kiln.sources.store.Scratch;
import java.io.IOException;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.eclipse.jgit.errors.NoRemoteRepositoryException;
import org.eclipse.jgit.errors.RemoteRepositoryException;
import org.eclipse.jgit.errors.TooLargeObjectInPackException;
import org.eclipse.jgit.errors.TransportException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.NullProgressMonitor;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Ref;
import org.eclipse.jgit.transport.FetchConnection;
import org.eclipse.jgit.transport.RefSpec;
import org.eclipse.jgit.transport.SshTransport;
import org.eclipse.jgit.transport.TagOpt;
import org.eclipse.jgit.transport.Transport;
import org.eclipse.jgit.transport.TransportHttp;
import org.eclipse.jgit.transport.URIish;

/** One remote repository, as one keychain reaches it. */
record GitServer(
    String url,
    Keychain keychain,
    AddressPolicy policy,
    Cache cache,
    SourceLimits limits,
    AppTokens tokens) {
  private static final Set<String> SCHEMES = Set.of("https", "http", "ssh", "git", "file");
  private static final List<RefSpec> BRANCHES_AND_TAGS =
      List.of(new RefSpec("+refs/heads/*:refs/heads/*"), new RefSpec("+refs/tags/*:refs/tags/*"));

  private interface Exchange<T> {
    T over(Transport transport) throws IOException;
  }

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

  RefListing list() throws IOException {
    try (var local = new ScratchRepository(cache.scratch(), limits, Base.NOTHING)) {
      return exchange(
          local,
          transport -> {
            try (FetchConnection connection =
                transport.openFetch(BRANCHES_AND_TAGS, Constants.HEAD)) {
              Map<String, String> commits = new HashMap<>();
              Map<String, String> tags = new HashMap<>();
              for (Ref ref : connection.getRefs()) {
                ObjectId id =
                    ref.getPeeledObjectId() == null ? ref.getObjectId() : ref.getPeeledObjectId();
                if (id != null) {
                  commits.put(ref.getName(), id.name());
                }
                if (ref.getPeeledObjectId() != null && ref.getObjectId() != null) {
                  tags.put(ref.getName(), ref.getObjectId().name());
                }
              }
              Ref head = connection.getRef(Constants.HEAD);
              String branch = head == null ? "" : head.getTarget().getName();
              return new RefListing(
                  commits, tags, commits.containsKey(branch) ? branch : Constants.HEAD);
            }
          });
    }
  }

  /**
   * Returns a repository that has the target. The server sends no history, and nothing that the
   * base has, as far as it is able to.
   */
  ScratchRepository download(Target target, Base base) throws IOException {
    boolean whole = ObjectId.isId(target.commit());
    if (whole && target.tag().isEmpty() && base.commits().contains(GitId.of(target.commit()))) {
      policy.checkRepository(Address.parse(url));
      return new ScratchRepository(cache.scratch(), limits, base);
    }
    List<String> wants = new ArrayList<>(List.of(target.ref(), whole ? target.commit() : ""));
    wants.removeIf(String::isEmpty);
    for (Base each :
        base.commits().isEmpty() ? List.of(Base.NOTHING) : List.of(base, Base.NOTHING)) {
      for (String want : wants) {
        try {
          return fetch(target, List.of(new RefSpec(want)), true, each);
        } catch (SourceException e) {
          // The ref has moved, the base is of no use to the server, or it gives out neither single
          // commits nor shallow history.
          if (e.kind() != SourceException.Kind.UNAVAILABLE
              || Thread.currentThread().isInterrupted()) {
            throw e;
          }
        }
      }
    }
    return fetch(target, BRANCHES_AND_TAGS, false, Base.NOTHING);
  }

  private ScratchRepository fetch(Target target, List<RefSpec> wants, boolean shallow, Base base)
      throws IOException {
    var local = new ScratchRepository(cache.scratch(), limits, base);
    try {
      exchange(
          local,
          transport -> {
            transport.setTagOpt(TagOpt.NO_TAGS);
            transport.setDryRun(true);
            if (shallow) {
              transport.setDepth(1);
            }
            return transport.fetch(NullProgressMonitor.INSTANCE, wants);
          });
      if (local.commit(target.commit()).isEmpty()) {
        throw SourceException.unavailable("the repository has no commit " + target.commit());
      }
      return local;
    } catch (IOException | RuntimeException | Error e) {
      local.close();
      throw e;
    }
  }

  private <T> T exchange(ScratchRepository local, Exchange<T> exchange) throws IOException {
    Address address = Address.parse(url);
    if (!SCHEMES.contains(address.scheme())) {
      throw SourceException.invalid("a git URL starts with https://, http://, ssh:// or git://");
    }
    policy.checkRepository(address);
    if (address.scheme().equals("file") && !address.path().startsWith("/")) {
      throw SourceException.invalid("give a URL with its scheme, or a repository's absolute path");
    }
    URIish uri = uri(address);
    try (Scratch keys = cache.scratch();
        Transport transport =
            address.scheme().equals("git")
                ? new GitDaemon(local.repository(), uri, address, policy)
                : Transport.open(local.repository(), uri.setPass(null))) {
      if (transport instanceof TransportHttp http) {
        try (var connections = new GitHttp(address, uri, keychain, policy, tokens)) {
          http.setHttpConnectionFactory(connections);
          return exchange.over(transport);
        }
      }
      if (transport instanceof SshTransport ssh) {
        ssh.setSshSessionFactory(
            new GitSsh(
                keychain.credentials(address),
                keys.path(),
                host -> policy.checkHost(address, List.of(host))));
      }
      return exchange.over(transport);
    } catch (TransportException e) {
      throw explain(e);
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

  /** Parses the URL again for JGit, which must see the very host that the policy saw. */
  private URIish uri(Address address) {
    try {
      var uri = new URIish(url);
      if (Objects.requireNonNullElse(uri.getHost(), "").equalsIgnoreCase(address.host())) {
        return uri;
      }
    } catch (URISyntaxException e) {
      // Its message quotes the URL with its password.
    }
    throw SourceException.invalid("not a valid git URL");
  }
}
