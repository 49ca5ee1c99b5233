package io.kadapt.internal.endtoend;

import static io.kadapt.internal.endtoend.Installation.WORK;
import static io.kadapt.internal.endtoend.Server.HOST;
import static io.kadapt.internal.endtoend.Server.freePort;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;

/** Hadoop's ResourceManager and one NodeManager as processes of their own, with HDFS. */
final class YarnCluster implements AutoCloseable {
  final Path home = Files.createTempDirectory(WORK.getParent(), "yarn");
  final Path conf = Files.createDirectory(home.resolve("conf"));
  final MiniDFSCluster hdfs;
  private final List<Server> daemons = new ArrayList<>();

  YarnCluster() throws IOException {
    hdfs = new MiniDFSCluster.Builder(new Configuration(), home.resolve("hdfs").toFile()).build();
    hdfs.waitActive();
    Configuration core = new Configuration(false);
    core.set("fs.defaultFS", hdfs.getURI().toString());
    core.set("hadoop.tmp.dir", home.resolve("tmp").toString());
    write(core, "core-site.xml");

    Configuration yarn = new Configuration(false);
    for (String daemon : List.of("yarn.resourcemanager.", "yarn.nodemanager.")) {
      yarn.set(daemon + "hostname", HOST);
      yarn.set(daemon + "bind-host", HOST);
      for (String service :
          List.of("", "webapp.", "scheduler.", "resource-tracker.", "admin.", "localizer.")) {
        yarn.set(daemon + service + "address", HOST + ":" + freePort());
      }
    }
    Map.of(
            "vmem-check-enabled", "false",
            "pmem-check-enabled", "false",
            "disk-health-checker.enable", "false",
            "resource.memory-mb", "4096",
            "resource.cpu-vcores", "4",
            "local-dirs", "" + home.resolve("local"),
            "log-dirs", "" + home.resolve("logs"),
            // The tests read what the containers were given.
            "delete.debug-delay-sec", "3600")
        .forEach((key, value) -> yarn.set("yarn.nodemanager." + key, value));
    yarn.set("yarn.scheduler.minimum-allocation-mb", "256");
    yarn.set(
        "yarn.resourcemanager.scheduler.class",
        "org.apache.hadoop.yarn.server.resourcemanager.scheduler.fifo.FifoScheduler");
    write(yarn, "yarn-site.xml");
    start("resourcemanager.ResourceManager", yarn.get("yarn.resourcemanager.address"));
    start("nodemanager.NodeManager", yarn.get("yarn.nodemanager.address"));
  }

  private void write(Configuration settings, String name) throws IOException {
    try (OutputStream file = Files.newOutputStream(conf.resolve(name))) {
      settings.writeXml(file);
    }
  }

  private void start(String daemon, String address) {
    String java = System.getProperty("java.home");
    daemons.add(
        Server.start(
            Integer.parseInt(address.substring(HOST.length() + 1)),
            Map.of("JAVA_HOME", java),
            List.of(
                java + "/bin/java",
                "-Xmx512m",
                "-XX:TieredStopAtLevel=1",
                "--add-opens=java.base/java.lang=ALL-UNNAMED",
                "-Dlog4j2.level=INFO",
                "-cp",
                conf
                    + ":"
                    + System.getProperty("java.class.path")
                    + ":"
                    + Server.installed("yarn/*"),
                "org.apache.hadoop.yarn.server." + daemon)));
  }

  @Override
  public void close() {
    daemons.forEach(Server::close);
    hdfs.close();
  }
}
