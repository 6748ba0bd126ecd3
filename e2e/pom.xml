<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.kiln</groupId>
    <artifactId>kiln-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>kiln-e2e</artifactId>
  <description>Tests of the built jar on a real control plane.</description>

  <dependencies>
    <dependency>
      <groupId>dev.kiln</groupId>
      <artifactId>kiln-cli</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.microsoft.playwright</groupId>
      <artifactId>playwright</artifactId>
      <version>1.64.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <useModulePath>false</useModulePath>
          <argLine>${test.jvm}</argLine>
          <!-- No test may fall back on the public registry, or on the user's cluster and packages. -->
          <environmentVariables>
            <!-- The servers are Go programs, which this lets collect their garbage less often. -->
            <GOGC>400</GOGC>
            <KILN_HELM>${env.HELM}</KILN_HELM>
            <KPM_REG>127.0.0.1:1</KPM_REG>
            <KUBECONFIG>${project.build.directory}/no-kubeconfig</KUBECONFIG>
            <KCL_PKG_PATH>${project.build.directory}/packages</KCL_PKG_PATH>
          </environmentVariables>
          <systemPropertyVariables>
            <kiln.root>${project.basedir}/..</kiln.root>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- The programs that run straight from source are compiled here, only to be linted. -->
    <profile>
      <id>lint</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <executions>
              <execution>
                <id>scripts</id>
                <goals>
                  <goal>testCompile</goal>
                </goals>
                <configuration>
                  <compileSourceRoots>
                    <root>${project.basedir}/../bench</root>
                    <root>${project.basedir}/../examples</root>
                    <root>${project.basedir}/../hack</root>
                    <root>${project.basedir}/../packaging</root>
                  </compileSourceRoots>
                  <testExcludes>
                    <!-- It uses the test servers of the sources module, which lints it. -->
                    <exclude>fetch/**</exclude>
                  </testExcludes>
                  <outputDirectory>${project.build.directory}/script-classes</outputDirectory>
                  <compilerArgs combine.children="append">
                    <arg>${errorprone.flags} -Xep:NullAway:OFF -Xep:DefaultPackage:OFF</arg>
                  </compilerArgs>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
