// What the tests of real hosts need from the system: certificates from openssl, and programs that refuse to be root.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { findPrograms } from "@/server/platform/postgres/programs";
import { eventually } from "./eventually";

/** A temporary folder for a program's files, and the program once it runs. */
export class HostFolder {
  private readonly folder = mkdtempSync(join(tmpdir(), "matchwright-host-"));
  private stopProgram = async (): Promise<void> => {};

  path(name: string): string {
    return join(this.folder, name);
  }

  /** Makes `name`.pem and `name`.key: an authority's, or with `signer` a certificate for `host`, such as DNS:localhost. */
  certify(name: string, signed?: { signer: string; host: string }): void {
    const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", `${name}.key`];
    const signing = signed
      ? [
          ...["-CA", `${signed.signer}.pem`, "-CAkey", `${signed.signer}.key`],
          ...["-addext", `subjectAltName=${signed.host}`, "-addext", "basicConstraints=CA:FALSE"],
        ]
      : [];
    const args = ["req", "-x509", "-days", "2", "-subj", `/CN=${name}`, "-out", `${name}.pem`, ...key, ...signing];
    execFileSync("openssl", args, { cwd: this.folder, stdio: "pipe" });
  }

  /** Under root, gives the files to the account that PostgreSQL runs under. */
  handOver(): void {
    findPrograms().handOver(this.folder);
  }

  /** Runs a program as the folder's owner, and resolves once it listens on the loopback port. */
  async run(program: string, args: string[], port: number): Promise<void> {
    this.handOver();
    const { uid, gid } = statSync(this.folder);
    const env = { ...process.env, PATH: [process.env.PATH, "/usr/sbin"].join(delimiter) };
    const account = process.getuid?.() === 0 ? { uid, gid } : {};
    const child = spawn(program, args, { ...account, env, cwd: this.folder, stdio: ["ignore", "ignore", "pipe"] });
    let said = "";
    child.stderr.on("data", (text) => (said += text));
    await once(child, "spawn").catch(() => Promise.reject(new Error(`These tests need ${program} on PATH.`)));
    const ended = once(child, "close");
    this.stopProgram = async () => void (child.kill("SIGTERM") && (await ended));
    await eventually(async () => {
      if (child.exitCode !== null) return;
      const socket = connect(port, "127.0.0.1");
      await once(socket, "connect").finally(() => socket.destroy());
    });
    if (child.exitCode !== null) throw new Error(`${program} ended before it was ready: ${said}`);
  }

  async remove(): Promise<void> {
    await this.stopProgram();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
