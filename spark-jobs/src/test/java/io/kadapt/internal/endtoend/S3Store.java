package io.kadapt.internal.endtoend;

import static io.kadapt.internal.endtoend.Installation.WORK;
import static io.kadapt.internal.endtoend.Server.HOST;
import static io.kadapt.internal.endtoend.Server.freePort;
import static java.net.http.HttpRequest.BodyPublishers.noBody;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** SeaweedFS with one bucket, which takes only the made-up key. */
final class S3Store implements AutoCloseable {
  static final String BUCKET = "s3a://kadapt";
  static final String KEY_ID = "made-up-id";

  private final HttpClient http =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();
  private final int port = freePort();
  private final int filerPort = freePort();
  private final Server server;

  S3Store() throws IOException {
    Path data = Files.createTempDirectory(WORK.getParent(), "s3");
    Path identities =
        Files.writeString(
            data.resolve("identities.json"),
            """
            {"identities": [{"name": "test", "actions": ["Admin", "Read", "Write", "List"],
              "credentials": [{"accessKey": "%s", "secretKey": "%s"}]}]}
            """
                .formatted(KEY_ID, SecretWatch.SECRET));
    List<String> words =
        new ArrayList<>(
            List.of("" + Server.installed("servers/bin/weed"), "-logtostderr", "server", "-s3"));
    Stream.of("ip", "ip.bind", "s3.ip.bind").forEach(flag -> words.add("-" + flag + "=" + HOST));
    for (String flag :
        "master.port master.port.grpc volume.port volume.port.grpc filer.port.grpc s3.port.grpc"
            .split(" ", -1)) {
      words.add("-" + flag + "=" + freePort());
    }
    words.addAll(
        List.of(
            "-master.telemetry=false",
            "-s3.port.iceberg=0",
            "-s3.port=" + port,
            "-filer.port=" + filerPort,
            "-s3.config=" + identities,
            "-dir=" + data,
            "-master.volumeSizeLimitMB=256",
            "-volume.max=32"));
    server = Server.start(port, Map.of(), words);
    Installation.waitFor(
        () ->
            http.send(filer("/buckets/kadapt/").POST(noBody()).build(), BodyHandlers.discarding())
                    .statusCode()
                < 300);
  }

  /**
   * The environment for this store. The endpoint and the provider are always set, so that the SDK
   * asks no other host.
   *
   * @param withJars false where Spark itself has the connector
   * @param credentials lines for hadoop.properties
   */
  Map<String, String> connectors(boolean withJars, String credentials) throws IOException {
    Path folder = Files.createTempDirectory(WORK, "s3 connector");
    if (withJars) {
      linkJars(folder);
    }
    Files.writeString(
        folder.resolve("hadoop.properties"),
        """
        fs.s3a.endpoint=http://%s:%s
        fs.s3a.endpoint.region=us-east-1
        fs.s3a.path.style.access=true
        fs.s3a.aws.credentials.provider=org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider
        %s
        """
            .formatted(HOST, port, credentials));
    return Map.of("KADAPT_CONNECTORS", folder.toString(), "AWS_EC2_METADATA_DISABLED", "true");
  }

  static String keys(String secret) {
    return "fs.s3a.access.key=" + KEY_ID + "\nfs.s3a.secret.key=" + secret;
  }

  static void linkJars(Path into) throws IOException {
    try (Stream<Path> jars = Files.list(Server.installed("s3"))) {
      for (Path jar : jars.toList()) {
        Files.createSymbolicLink(into.resolve(jar.getFileName()), jar);
      }
    }
  }

  /** A local copy of a folder of the bucket. */
  Path download(String folder) throws IOException, InterruptedException {
    Path copy = Files.createTempDirectory(WORK, "from s3");
    download("/buckets/kadapt/" + folder, copy);
    return copy;
  }

  private void download(String folder, Path into) throws IOException, InterruptedException {
    HttpRequest listing =
        filer(folder + "/?limit=1000").header("Accept", "application/json").build();
    String entries = http.send(listing, BodyHandlers.ofString()).body();
    for (JsonNode entry : new ObjectMapper().readTree(entries).path("Entries")) {
      String path = entry.required("FullPath").asText();
      Path copy = into.resolve(path.substring(path.lastIndexOf('/') + 1));
      // Go marks a folder in the highest of 32 bits.
      if (entry.required("Mode").asLong() >> 31 == 1) {
        download(path, Files.createDirectory(copy));
      } else {
        http.send(filer(path).build(), BodyHandlers.ofFile(copy));
      }
    }
  }

  private HttpRequest.Builder filer(String path) {
    return HttpRequest.newBuilder(
        URI.create("http://" + HOST + ":" + filerPort + path.replace(" ", "%20")));
  }

  @Override
  public void close() {
    server.close();
  }
}
