package dev.kiln.sources.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import org.jspecify.annotations.Nullable;

/** One revision, or one way to choose it, in a repository somewhere else. */
public sealed interface Remote {
  /** Returns the repository's URL as it was given, which may hold a password. */
  String url();

  Ref ref();

  /** Returns the URL in parts. */
  default Address address() {
    return Address.parse(url());
  }

  /**
   * A git repository, over https, http, ssh or git.
   *
   * @param signers those of whom one must have signed the revision, if any must
   */
  record Git(String url, Ref ref, boolean recurseSubmodules, @Nullable Signers signers)
      implements Remote {
    public Git(String url, Ref ref, boolean recurseSubmodules) {
      this(url, ref, recurseSubmodules, null);
    }
  }

  /** An {@code oci://} repository. An insecure one is reached over plain HTTP. */
  record Oci(String url, Ref ref, boolean insecure) implements Remote {}

  /**
   * A Helm chart.
   *
   * @param repository the URL of a chart repository, or an {@code oci://} one without the name
   * @param version exact, or a range
   * @param insecure whether a registry is reached over plain HTTP
   */
  record Chart(String repository, String name, String version, boolean insecure) implements Remote {
    @Override
    public String url() {
      return repository.replaceFirst("/+$", "")
          + "/"
          + URLEncoder.encode(name, UTF_8).replace("%2F", "/");
    }

    @Override
    public Ref ref() {
      return Ref.semver(version);
    }
  }

  /**
   * The artifact of a Flux source.
   *
   * @param digest {@code ALGORITHM:HEX} of the archive
   * @param namespace that of the Flux source
   */
  record Artifact(String url, String digest, String namespace) implements Remote {
    @Override
    public Ref ref() {
      return Ref.digest(digest);
    }
  }
}
