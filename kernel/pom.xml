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
  <artifactId>lagwise-kernel</artifactId>
  <description>Expressions, and their compilation to SIMD code. It has no public API.</description>

  <properties>
    <module.name>lagwise.kernel</module.name>
    <not.a.library>true</not.a.library>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.ow2.asm</groupId>
      <artifactId>asm</artifactId>
      <version>9.11.1</version>
    </dependency>
  </dependencies>
</project>
