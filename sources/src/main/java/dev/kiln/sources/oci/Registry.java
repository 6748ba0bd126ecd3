package dev.kiln.sources.oci;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.keys.Tls;
import dev.kiln.sources.store.BoundedStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;

/** The read side of the OCI distribution protocol, for one repository. All content is verified. */
final class Registry {
  private static final Pattern NAME = Pattern.compile("(/[a-z0-9][a-z0-9._-]*+)++");
  private static final Pattern TAG = Pattern.compile("\\w[\\w.-]{0,127}");
  private static final Pattern DIGEST = Pattern.compile("sha256:[0-9a-f]{64}");
  private static final Pattern NEXT = Pattern.compile("<([^>]+)>\\s*;\\s*rel=\"?next");
  private static final int MAX_TAGS = 200_000;

  private final URI base;
  private final RegistrySession session;

  Registry(Remote.Oci remote, Keychain keychain, AddressPolicy policy, Patience patience) {
    Address address = remote.address();
    String name = address.path().replaceFirst("/+$", "");
    if (!address.scheme().equals("oci") || !NAME.matcher(name).matches()) {
      throw SourceException.invalid(
          "an OCI URL is oci://HOST/REPOSITORY, in lower case, with the tag or digest given apart");
    }
    String host = address.host().equals("docker.io") ? "registry-1.docker.io" : address.authority();
    base = URI.create((remote.insecure() ? "http://" : "https://") + host + "/v2" + name + "/");
    session =
        new RegistrySession(
            base,
            name.substring(1),
            new Login(() -> keychain.credentials(address)),
            new Tls(keychain.certificates(address)),
            policy,
            patience);
  }

  List<String> tags() throws IOException {
    List<String> tags = new ArrayList<>();
    for (URI page = base.resolve("tags/list"); page != null; ) {
      try (Response response = session.send("GET", page, "such repository")) {
        Response.json(response.bytes()).path("tags").forEach(tag -> tags.add(tag.asText()));
        Matcher next = NEXT.matcher(response.header("Link"));
        page = next.find() ? page.resolve(next.group(1)) : null;
      }
      if (tags.size() > MAX_TAGS) {
        throw SourceException.invalid("the repository has more than " + MAX_TAGS + " tags");
      }
    }
    return tags;
  }

  String digestOfTag(String tag) throws IOException {
    URI uri = tagged(tag);
    try (Response head = session.send("HEAD", uri, "tag `" + tag + "`")) {
      String digest = head.header("Docker-Content-Digest");
      if (DIGEST.matcher(digest).matches()) {
        return digest;
      }
    }
    try (Response response = session.send("GET", uri, "tag `" + tag + "`")) {
      byte[] bytes = response.bytes();
      // The digest of any other reply would let its reader test a guess of it.
      JsonNode manifest = Response.json(bytes);
      if (!manifest.has("layers") && !manifest.has("manifests")) {
        throw SourceException.unavailable("the registry's answer is not an OCI manifest");
      }
      return name(Digests.sha256().digest(bytes));
    }
  }

  /** Returns a digest once the registry has shown that these credentials may read it. */
  String confirm(String digest) throws IOException {
    session.send("HEAD", locate("manifests/", digest), "manifest " + digest).close();
    return digest;
  }

  JsonNode manifest(String digest) throws IOException {
    try (Response response =
        session.send("GET", locate("manifests/", digest), "manifest " + digest)) {
      byte[] bytes = response.bytes();
      verify("manifest", digest, Digests.sha256().digest(bytes));
      return Response.json(bytes);
    }
  }

  void blob(String digest, Path into, long limit) throws IOException {
    MessageDigest sha = Digests.sha256();
    try (Response response = session.send("GET", locate("blobs/", digest), "layer " + digest)) {
      Files.copy(
          new DigestInputStream(new BoundedStream(response.body(), "the layer", limit), sha), into);
    }
    verify("layer", digest, sha.digest());
  }

  /** Returns the write side, for one tag. */
  Uploads uploadsFor(String tag) {
    return new Uploads(
        session,
        HttpUrl.get(base.resolve("blobs/uploads/").toString()),
        HttpUrl.get(tagged(tag).toString()));
  }

  private URI tagged(String tag) {
    if (!TAG.matcher(tag).matches()) {
      throw SourceException.invalid("`" + tag + "` is not a valid tag");
    }
    return base.resolve("manifests/" + tag);
  }

  private URI locate(String kind, String digest) {
    if (!DIGEST.matcher(digest).matches()) {
      throw SourceException.invalid("a digest is sha256: and 64 hexadecimal digits in lower case");
    }
    return base.resolve(kind + digest);
  }

  private static void verify(String what, String expected, byte[] actual) {
    if (!name(actual).equals(expected)) {
      throw SourceException.unavailable(
          "the "
              + what
              + " does not match its digest "
              + expected
              + ": it was cut short or altered");
    }
  }

  static String name(byte[] sha256) {
    return "sha256:" + HexFormat.of().formatHex(sha256);
  }
}
