import { z } from "zod";
import { eosBridge } from "./eos-bridge";
import type { Provider } from "./provider";
import { webhook } from "./webhook";

/** Every session provider, in the order of the editor's menu. `local` has no allocator, and so no calls. */
const LIST = [{ name: "local", label: "Local", fields: [] } as const, webhook, eosBridge];

export const PROVIDERS = new Map<string, Provider>(LIST.map((provider) => [provider.name, provider]));
export const SESSION_FIELDS = [...new Set(LIST.flatMap(({ fields }) => [...fields]))];

type Shape = Record<(typeof SESSION_FIELDS)[number]["key"], z.ZodOptional<z.ZodType<string, string>>>;
const optional = SESSION_FIELDS.map(({ key, schema }): [string, z.ZodType] => [key, schema.optional()]);
export const sessionSchema = z.strictObject({
  provider: z.enum(LIST.map(({ name }) => name)).default("local"),
  ...(Object.fromEntries(optional) as Shape),
});
