package dev.kiln.sources.oci;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.fetch.Upload;
import dev.kiln.sources.net.Flights;
import dev.kiln.sources.store.Archives;
import java.io.IOException;
import java.time.Duration;

/** Publishes packages in the form that {@code kcl mod push} gives them. */
public record OciPublisher(SourceLimits limits, AddressPolicy policy) {
  private static final String MANIFEST = "application/vnd.oci.image.manifest.v1+json";
  private static final String LAYER = "application/vnd.oci.image.layer.v1.tar+gzip";
  private static final Duration UPLOAD_TIME = Duration.ofMinutes(10);

  /**
   * Returns the digest of the new manifest. The tag comes last, so a failure publishes nothing.
   *
   * @param replace whether a tag that exists is moved
   */
  public String push(Remote.Oci remote, Keychain keychain, Upload upload, boolean replace) {
    var patience = new Patience(new Pauses(), remote.url(), limits.timeout().dividedBy(2));
    String tag = remote.ref().value();
    Uploads uploads = new Registry(remote, keychain, policy, patience).uploadsFor(tag);
    var brief = new Flights<Boolean>(limits.timeout());
    if (!replace && brief.join(tag, uploads::isTagTaken)) {
      throw taken(tag);
    }
    byte[] layer = Archives.pack(upload.files());
    return new Flights<String>(UPLOAD_TIME)
        .join(
            tag,
            () -> {
              byte[] manifest = uploadBlobs(uploads, upload, layer);
              // Another push may have taken the tag meanwhile. The protocol has no precondition.
              if (!replace && uploads.isTagTaken()) {
                throw taken(tag);
              }
              return uploads.manifest(manifest, MANIFEST);
            });
  }

  private static SourceException taken(String tag) {
    return SourceException.invalid(
        "the tag `"
            + tag
            + "` already exists. Raise the version in kcl.mod, or replace the tag with --force");
  }

  /** Uploads the layer and an empty config, and returns the manifest that names them. */
  private static byte[] uploadBlobs(Uploads uploads, Upload upload, byte[] layer)
      throws IOException {
    ObjectNode manifest = JsonNodeFactory.instance.objectNode();
    manifest.put("schemaVersion", 2).put("mediaType", MANIFEST).put("artifactType", LAYER);
    byte[] config = "{}".getBytes(UTF_8);
    manifest
        .putObject("config")
        .put("mediaType", "application/vnd.oci.empty.v1+json")
        .put("digest", uploads.blob(config))
        .put("size", config.length);
    // kcl saves a layer under its title, and then looks for a file that ends so.
    String title = upload.name() + "_" + upload.version() + ".tgz";
    manifest
        .putArray("layers")
        .addObject()
        .put("mediaType", LAYER)
        .put("digest", uploads.blob(layer))
        .put("size", layer.length)
        .putObject("annotations")
        .put("org.opencontainers.image.title", title.replaceAll("[^\\w.+-]", "_"));
    manifest
        .putObject("annotations")
        .put("org.kcllang.package.name", upload.name())
        .put("org.kcllang.package.version", upload.version())
        .put("org.kcllang.package.description", upload.description())
        .put(DeclaredSums.ANNOTATION, upload.sum());
    return manifest.toString().getBytes(UTF_8);
  }
}
