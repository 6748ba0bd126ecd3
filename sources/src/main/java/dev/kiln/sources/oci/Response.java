package dev.kiln.sources.oci;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.store.BoundedStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import okhttp3.HttpUrl;
import okhttp3.Request;

/** The answer to one HTTP request, whose body has not been read yet. */
record Response(okhttp3.Response answer) implements AutoCloseable {
  private static final int MAX_JSON_BYTES = 4 << 20;
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String ACCEPT =
      "application/vnd.oci.image.manifest.v1+json, application/vnd.oci.image.index.v1+json,"
          + " application/vnd.docker.distribution.manifest.v2+json,"
          + " application/vnd.docker.distribution.manifest.list.v2+json, */*";

  /** Starts a request with the headers that all of them have. */
  static Request.Builder request(HttpUrl url) {
    return new Request.Builder()
        .url(url)
        .header("Accept", ACCEPT)
        .header("Accept-Encoding", "identity")
        .header("User-Agent", "kiln");
  }

  static JsonNode json(byte[] bytes) {
    try {
      return JSON.readTree(bytes);
    } catch (IOException e) {
      throw SourceException.unavailable("the registry's answer is not JSON");
    }
  }

  HttpUrl url() {
    return answer.request().url();
  }

  int status() {
    return answer.code();
  }

  String header(String name) {
    return Objects.requireNonNullElse(answer.header(name), "");
  }

  InputStream body() {
    return answer.body().byteStream();
  }

  byte[] bytes() throws IOException {
    return new BoundedStream(body(), "the registry's answer", MAX_JSON_BYTES).readAllBytes();
  }

  @Override
  public void close() {
    answer.close();
  }
}
