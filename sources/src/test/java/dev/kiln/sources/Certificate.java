package dev.kiln.sources;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsParameters;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;

/** A certificate for 127.0.0.1 that is its own authority, for a server and its clients alike. */
record Certificate(String pem, String key, SSLContext context, X509TrustManager trust) {
  static Certificate makeIn(Path folder) throws Exception {
    Fixtures.run(
        folder,
        "sh",
        "-ec",
        """
        openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test \
          -addext subjectAltName=IP:127.0.0.1 -keyout tls.key -out tls.crt
        openssl pkcs12 -export -in tls.crt -inkey tls.key -passout pass:x -out tls.p12
        """);
    KeyStore store = KeyStore.getInstance(folder.resolve("tls.p12").toFile(), "x".toCharArray());
    var keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(store, "x".toCharArray());
    var trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    var context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    return new Certificate(
        Files.readString(folder.resolve("tls.crt")),
        Files.readString(folder.resolve("tls.key")),
        context,
        (X509TrustManager) trust.getTrustManagers()[0]);
  }

  /** Returns a server that wants to be shown this certificate too. */
  HttpsServer server() throws IOException {
    HttpsServer https = HttpsServer.create();
    https.setHttpsConfigurator(
        new HttpsConfigurator(context) {
          @Override
          public void configure(HttpsParameters parameters) {
            SSLParameters ssl = context.getDefaultSSLParameters();
            ssl.setNeedClientAuth(true);
            parameters.setSSLParameters(ssl);
          }
        });
    return https;
  }
}
