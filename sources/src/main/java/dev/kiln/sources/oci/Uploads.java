package dev.kiln.sources.oci;

import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.SourceException;
import java.io.IOException;
import okhttp3.HttpUrl;
import okhttp3.MediaType;
import okhttp3.Request;
import okhttp3.RequestBody;

/**
 * The write side of the OCI distribution protocol, for one tag of a repository.
 *
 * @param blobs where an upload is opened
 * @param tag the tag's manifest
 */
record Uploads(RegistrySession session, HttpUrl blobs, HttpUrl tag) {
  boolean isTagTaken() throws IOException {
    try (Response head = session.exchange(Response.request(tag).head().build())) {
      if (head.status() != 200 && head.status() != 404) {
        throw session.failure(head, "such repository");
      }
      return head.status() == 200;
    }
  }

  /** Stores a blob, and returns its digest. */
  String blob(byte[] content) throws IOException {
    Response opened = write(Response.request(blobs).post(RequestBody.EMPTY));
    String location = opened.header("Location");
    HttpUrl place = location.isEmpty() ? null : opened.url().resolve(location);
    if (place == null) {
      throw SourceException.unavailable("the registry names no place for an upload");
    }
    String digest = digest(content);
    put(
        place.newBuilder().addQueryParameter("digest", digest).build(),
        content,
        "application/octet-stream");
    return digest;
  }

  /** Points the tag at a new manifest, and returns that one's digest. */
  String manifest(byte[] content, String mediaType) throws IOException {
    put(tag, content, mediaType);
    return digest(content);
  }

  private void put(HttpUrl url, byte[] content, String mediaType) throws IOException {
    write(Response.request(url).put(RequestBody.create(content, MediaType.get(mediaType))));
  }

  private Response write(Request.Builder request) throws IOException {
    try (Response response = session.exchange(request.build())) {
      // Any web server may answer with 200, and has then stored nothing.
      if (response.status() != 201 && response.status() != 202) {
        throw session.failure(response, "such repository");
      }
      return response;
    }
  }

  private static String digest(byte[] content) {
    return Registry.name(Digests.sha256().digest(content));
  }
}
