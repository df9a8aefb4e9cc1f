// A worker thread does not inherit its parent's TypeScript loader, so this gives it one and then loads its source.
import { fileURLToPath } from "node:url";
import { register } from "tsx/esm/api";

register({ tsconfig: fileURLToPath(new URL("../tsconfig.json", import.meta.url)) });
await import(process.argv.at(-1));
