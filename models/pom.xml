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
  <artifactId>lagwise-models</artifactId>
  <description>Turns the text of a model into a checked system.</description>

  <properties>
    <module.name>lagwise.models</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>lagwise</groupId>
      <artifactId>lagwise-solver</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
