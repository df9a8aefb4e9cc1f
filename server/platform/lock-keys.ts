// Keys of PostgreSQL advisory locks. One-part and two-part keys are separate spaces; jobs use hashed one-part keys.

/** SQL for a key's second part, which tells apart installations that share a database. Release 0.1.0 used 0. */
export const SCHEMA_KEY = "CASE current_schema() WHEN 'public' THEN 0 ELSE hashtext(current_schema()) END";

/** One-part, and the same as `prisma migrate` takes. Held while the schema changes. */
export const MIGRATION_LOCK = 72707369;
/** Two-part, with a node's id. Held while that node is alive. */
export const NODE_LOCKS = 0x4d570001;
/** Two-part, with SCHEMA_KEY. Shared by nodes that have Redis; a node without it, or a restore, holds it alone. */
export const MEMBERSHIP_LOCK = 0x4d570002;
/** Two-part, with SCHEMA_KEY. Held by a restore, which is how it asks the nodes to pause. */
export const RESTORE_LOCK = 0x4d570003;
/** One-part. Held by an edit of a metric or decision, or by a step of rolling up. */
export const INSIGHTS_LOCK = 0x4d570101;
