<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>org.panelbreaks</groupId>
  <artifactId>panelbreaks-root</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>
  <modules>
    <module>java-core</module>
    <module>spark</module>
  </modules>
</project>
