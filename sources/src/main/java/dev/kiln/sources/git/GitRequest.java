package dev.kiln.sources.git;

import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URL;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import javax.net.ssl.HostnameVerifier;
import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import org.eclipse.jgit.transport.http.HttpConnection;
import org.jspecify.annotations.Nullable;

/**
 * One HTTP request, in the shape that JGit asks for. It is sent when its answer is first needed.
 * Timeouts, redirects and TLS are the sender's to decide, so JGit's settings for them do nothing.
 */
final class GitRequest implements HttpConnection {
  private final URL url;
  private final Function<Request.Builder, Response> sender;
  private final Request.Builder request;
  private final ByteArrayOutputStream body = new ByteArrayOutputStream();
  private String method = "GET";
  private @Nullable Response response;

  GitRequest(URL url, Function<Request.Builder, Response> sender) {
    this.url = url;
    this.sender = sender;
    request = new Request.Builder().url(url);
  }

  private Response response() {
    if (response == null) {
      RequestBody content = method.equals("POST") ? RequestBody.create(body.toByteArray()) : null;
      response = sender.apply(request.method(method, content));
    }
    return response;
  }

  @Override
  public void connect() {
    response();
  }

  @Override
  public URL getURL() {
    return url;
  }

  @Override
  public void setRequestMethod(String method) {
    this.method = method;
  }

  @Override
  public String getRequestMethod() {
    return method;
  }

  @Override
  public void setRequestProperty(String key, String value) {
    request.header(key, value);
  }

  @Override
  public OutputStream getOutputStream() {
    return body;
  }

  @Override
  public int getResponseCode() {
    return response().code();
  }

  @Override
  public String getResponseMessage() {
    return response().message();
  }

  @Override
  public Map<String, List<String>> getHeaderFields() {
    return response().headers().toMultimap();
  }

  @Override
  public List<String> getHeaderFields(String name) {
    return response().headers(name);
  }

  @Override
  public @Nullable String getHeaderField(String name) {
    return response().header(name);
  }

  @Override
  public @Nullable String getContentType() {
    return getHeaderField("Content-Type");
  }

  @Override
  public int getContentLength() {
    long length = response().body().contentLength();
    return length > Integer.MAX_VALUE ? -1 : (int) length;
  }

  @Override
  public InputStream getInputStream() {
    return response().body().byteStream();
  }

  @Override
  public boolean usingProxy() {
    return false;
  }

  @Override
  public void setUseCaches(boolean use) {}

  @Override
  public void setConnectTimeout(int millis) {}

  @Override
  public void setReadTimeout(int millis) {}

  @Override
  public void setInstanceFollowRedirects(boolean follow) {}

  @Override
  public void setDoOutput(boolean output) {}

  @Override
  public void setFixedLengthStreamingMode(int length) {}

  @Override
  public void setChunkedStreamingMode(int length) {}

  @Override
  public void configure(KeyManager[] keys, TrustManager[] trust, SecureRandom random) {}

  @Override
  public void setHostnameVerifier(HostnameVerifier verifier) {}
}
