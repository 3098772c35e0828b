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
  <artifactId>lagwise-reference-data</artifactId>
  <description>Problems with known answers, as plain files.</description>

  <properties>
    <module.name>lagwise.reference</module.name>
    <not.a.library>true</not.a.library>
  </properties>

  <build>
    <resources>
      <resource>
        <directory>.</directory>
        <targetPath>lagwise/reference</targetPath>
        <includes>
          <include>problems/**</include>
          <include>stability/**</include>
          <include>papers/**</include>
        </includes>
      </resource>
    </resources>
  </build>
</project>
