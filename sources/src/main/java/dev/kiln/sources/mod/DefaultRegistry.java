package dev.kiln.sources.mod;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceException;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where a dependency that gives only a version comes from.
 *
 * @param plainHttp whether the registries of dependencies are reached without TLS; if null, only
 *     {@code localhost} is
 */
public record DefaultRegistry(String host, String repository, @Nullable Boolean plainHttp) {
  /** Reads {@code KPM_REG}, {@code KPM_REPO} and {@code OCI_REG_PLAIN_HTTP} as {@code kcl} does. */
  public static DefaultRegistry fromEnvironment(Map<String, String> environment) {
    String host = environment.getOrDefault("KPM_REG", "");
    String repository = environment.getOrDefault("KPM_REPO", "");
    String plain = environment.getOrDefault("OCI_REG_PLAIN_HTTP", "");
    return new DefaultRegistry(
        host.isEmpty() ? "ghcr.io" : host,
        repository.isEmpty() ? "kcl-lang" : repository,
        switch (plain.toLowerCase(Locale.ROOT)) {
          case "" -> null;
          case "on", "true" -> true;
          case "off", "false" -> false;
          default ->
              throw SourceException.invalid(
                  "OCI_REG_PLAIN_HTTP is `" + plain + "`, and must be `on` or `off`");
        });
  }

  /** Returns the URL of the package with a bare name. */
  public String urlOf(String name) {
    return "oci://" + host + "/" + repository + "/" + name;
  }

  /** Returns a revision of a repository on any registry. */
  public Remote.Oci remote(String url, Ref ref) {
    return new Remote.Oci(url, ref, usesPlainHttp(Address.parse(url).host()));
  }

  private boolean usesPlainHttp(String registryHost) {
    return plainHttp == null ? registryHost.equals("localhost") : plainHttp;
  }
}
