<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>lagwise</groupId>
    <artifactId>lagwise-parent</artifactId>
    <version>0.3.0</version>
  </parent>
  <artifactId>lagwise-bench</artifactId>
  <description>Times the solver beside yardsticks and peers.</description>

  <properties>
    <module.name>lagwise.bench</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>lagwise</groupId>
      <artifactId>lagwise-analysis</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>lagwise</groupId>
      <artifactId>lagwise-io</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>lagwise</groupId>
      <artifactId>lagwise-validation</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
