<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0"
          xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
          xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>solver</id>
  <formats>
    <format>tar.gz</format>
  </formats>

  <files>
    <file>
      <source>${project.basedir}/../kadapt</source>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>${project.build.directory}/licences/solver/THIRD-PARTY.txt</source>
    </file>
  </files>

  <fileSets>
    <fileSet>
      <directory>${project.basedir}/..</directory>
      <outputDirectory>.</outputDirectory>
      <includes>
        <include>README.md</include>
        <include>LICENSE*</include>
        <include>data/**</include>
        <include>docs/**</include>
        <include>submit/runtime.bash</include>
      </includes>
    </fileSet>
  </fileSets>

  <!-- No Spark, and the native solvers of one platform. -->
  <dependencySets>
    <dependencySet>
      <outputDirectory>lib/solver</outputDirectory>
      <scope>runtime</scope>
      <useProjectArtifact>false</useProjectArtifact>
      <excludes>
        <exclude>com.google.ortools:*</exclude>
        <!-- Only the Spark commands use these. -->
        <exclude>com.fasterxml.jackson.core:jackson-databind</exclude>
        <exclude>com.fasterxml.jackson.core:jackson-annotations</exclude>
        <exclude>com.typesafe:config</exclude>
      </excludes>
    </dependencySet>
    <dependencySet>
      <outputDirectory>lib/solver</outputDirectory>
      <scope>runtime</scope>
      <includes>
        <include>com.google.ortools:ortools-java</include>
        <include>com.google.ortools:ortools-${solver.platform}</include>
      </includes>
    </dependencySet>
  </dependencySets>
</assembly>
