import { spawnSync } from "node:child_process";
import { appendFileSync, chownSync, mkdirSync, mkdtempSync, rmdirSync, rmSync, statfsSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { siblingDatabaseUrl, withConnection } from "@/server/platform/connection";
import { errorCode } from "@/server/platform/errors";
import type { EmbeddedPostgres } from "@/server/platform/postgres/embedded";

/** A tmpfs takes only the memory that is in use. The tables of 300 faults fit several times over. */
const SIZE_MB = 1024;

/** A tmpfs for a database's tables, which can be filled. PostgreSQL's log stays on the real disk. */
export class SmallDisk {
  private constructor(private readonly folder: string) {}

  /** Null where this user cannot mount one: it needs Linux and root. */
  static mount(): SmallDisk | null {
    const folder = mkdtempSync(join(tmpdir(), "matchwright-disk-"));
    if (run("mount", "-t", "tmpfs", "-o", `size=${SIZE_MB}m,mode=755`, "tmpfs", folder)) return new SmallDisk(folder);
    rmdirSync(folder);
    return null;
  }

  /** Moves a database here. Nobody may be connected to it. */
  hold({ url, pid }: EmbeddedPostgres): Promise<void> {
    return withConnection(siblingDatabaseUrl(url, "postgres"), async (client) => {
      const { uid, gid } = statSync(`/proc/${pid()}`);
      const tables = join(this.folder, "tables");
      mkdirSync(tables);
      chownSync(tables, uid, gid);
      await client.query(`CREATE TABLESPACE small LOCATION ${pg.escapeLiteral(tables)}`);
      await client.query(`ALTER DATABASE ${pg.escapeIdentifier(new URL(url).pathname.slice(1))} SET TABLESPACE small`);
    });
  }

  /** Shrinks the disk to little more than it holds, and fills the rest. */
  fill(): void {
    const { blocks, bfree, bsize } = statfsSync(this.folder);
    run("mount", "-o", `remount,size=${(blocks - bfree) * bsize + 2 ** 21}`, this.folder);
    try {
      for (let mb = 0; mb <= SIZE_MB; mb++) appendFileSync(join(this.folder, "filler"), Buffer.alloc(2 ** 20));
    } catch (error) {
      if (errorCode(error) !== "ENOSPC") throw error;
    }
  }

  free(): void {
    rmSync(join(this.folder, "filler"), { force: true });
    run("mount", "-o", `remount,size=${SIZE_MB}m`, this.folder);
  }

  unmount(): void {
    if (run("umount", this.folder)) rmdirSync(this.folder);
  }
}

const run = (program: string, ...args: string[]): boolean => spawnSync(program, args).status === 0;
