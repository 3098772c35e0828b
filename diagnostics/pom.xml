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
  <artifactId>lagwise-diagnostics</artifactId>
  <description>Warnings and errors as data, and the wording of names and numbers in them.</description>

  <properties>
    <module.name>lagwise.diagnostics</module.name>
  </properties>
</project>
