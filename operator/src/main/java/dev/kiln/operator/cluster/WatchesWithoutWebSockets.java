package dev.kiln.operator.cluster;

import java.io.IOException;
import java.net.ProtocolException;
import okhttp3.Interceptor;
import okhttp3.Response;
import okhttp3.ResponseBody;
import okio.Buffer;
import okio.ForwardingSource;
import okio.Okio;

/**
 * Behind a proxy that passes no WebSockets, fabric8's informer reads a plain HTTP watch, in which
 * it can garble any character beyond ASCII. Such a character therefore ends the informer, and its
 * successor gets the object from a list, which is decoded correctly.
 */
final class WatchesWithoutWebSockets implements Interceptor {
  @Override
  public Response intercept(Chain chain) throws IOException {
    Response response = chain.proceed(chain.request());
    if (response.code() != 200 || chain.request().url().queryParameter("watch") == null) {
      return response;
    }
    ResponseBody body = response.body();
    var checked =
        new ForwardingSource(body.source()) {
          @Override
          public long read(Buffer sink, long most) throws IOException {
            long start = sink.size();
            long count = super.read(sink, most);
            for (long i = start; i < sink.size(); i++) {
              if (sink.getByte(i) < 0) {
                throw new ProtocolException("without WebSockets, only a list can carry this text");
              }
            }
            return count;
          }
        };
    return response
        .newBuilder()
        .body(ResponseBody.create(Okio.buffer(checked), body.contentType(), -1))
        .build();
  }
}
