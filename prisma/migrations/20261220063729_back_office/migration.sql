-- CreateEnum
CREATE TYPE "ReportReason" AS ENUM ('cheating', 'abuse', 'griefing', 'other');

-- CreateEnum
CREATE TYPE "ReportStatus" AS ENUM ('open', 'upheld', 'dismissed');

-- CreateEnum
CREATE TYPE "ImportStatus" AS ENUM ('previewed', 'applying', 'done');

-- CreateTable
CREATE TABLE "player_search" (
    "place" BIGSERIAL NOT NULL,
    "playerId" TEXT NOT NULL,
    "text" TEXT NOT NULL,
    "tags" TEXT[],

    CONSTRAINT "player_search_pkey" PRIMARY KEY ("place")
);

-- CreateTable
CREATE TABLE "erasures" (
    "alias" TEXT NOT NULL,
    "playerId" TEXT NOT NULL,

    CONSTRAINT "erasures_pkey" PRIMARY KEY ("alias")
);

-- CreateTable
CREATE TABLE "reports" (
    "id" TEXT NOT NULL,
    "reporterId" TEXT NOT NULL,
    "playerId" TEXT NOT NULL,
    "matchId" TEXT,
    "reason" "ReportReason" NOT NULL,
    "details" TEXT,
    "status" "ReportStatus" NOT NULL DEFAULT 'open',
    "note" TEXT,
    "resolvedBy" TEXT,
    "resolvedAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "reports_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "player_imports" (
    "id" TEXT NOT NULL,
    "fileName" TEXT NOT NULL,
    "status" "ImportStatus" NOT NULL,
    "rows" INTEGER NOT NULL,
    "created" INTEGER NOT NULL DEFAULT 0,
    "changed" INTEGER NOT NULL DEFAULT 0,
    "unchanged" INTEGER NOT NULL DEFAULT 0,
    "skipped" INTEGER[] DEFAULT ARRAY[]::INTEGER[],
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "player_imports_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "import_chunks" (
    "importId" TEXT NOT NULL,
    "place" INTEGER NOT NULL,
    "rows" JSONB NOT NULL,

    CONSTRAINT "import_chunks_pkey" PRIMARY KEY ("importId","place")
);

-- CreateIndex
CREATE UNIQUE INDEX "player_search_playerId_key" ON "player_search"("playerId");

-- CreateIndex
CREATE INDEX "reports_status_id_idx" ON "reports"("status", "id");

-- CreateIndex
CREATE INDEX "reports_playerId_id_idx" ON "reports"("playerId", "id");

-- CreateIndex
CREATE INDEX "reports_reporterId_createdAt_idx" ON "reports"("reporterId", "createdAt");

-- AddForeignKey
ALTER TABLE "import_chunks" ADD CONSTRAINT "import_chunks_importId_fkey" FOREIGN KEY ("importId") REFERENCES "player_imports"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Beyond Prisma

CREATE EXTENSION IF NOT EXISTS pg_trgm;

ALTER TABLE "player_search" ADD CONSTRAINT "player_search_playerId_fkey"
  FOREIGN KEY ("playerId") REFERENCES "players" ("id") ON DELETE CASCADE;

CREATE FUNCTION "player_search_text"(player "players") RETURNS text LANGUAGE sql IMMUTABLE AS $$
  SELECT lower(' ' || player.id || ' ' || player.name)
$$;

CREATE FUNCTION "player_search_tags"(player "players") RETURNS text[] LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN ARRAY(
    SELECT '#' || player.kind
    UNION ALL SELECT jsonb_object_keys(player.attributes)
    UNION ALL SELECT key || '=' || lower(item) FROM jsonb_each(player.attributes),
      jsonb_array_elements_text('[]'::jsonb || value) AS item);
END $$;

CREATE FUNCTION "player_search_refresh"() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO player_search ("playerId", text, tags) VALUES (NEW.id, player_search_text(NEW), player_search_tags(NEW))
  ON CONFLICT ("playerId") DO UPDATE SET text = excluded.text, tags = excluded.tags;
  RETURN NULL;
END $$;

CREATE TRIGGER "player_search_insert" AFTER INSERT ON "players" FOR EACH ROW EXECUTE FUNCTION player_search_refresh();
CREATE TRIGGER "player_search_update" AFTER UPDATE OF "name", "kind", "attributes" ON "players" FOR EACH ROW
  WHEN ((OLD.name, OLD.kind, OLD.attributes) IS DISTINCT FROM (NEW.name, NEW.kind, NEW.attributes))
  EXECUTE FUNCTION player_search_refresh();

INSERT INTO "player_search" ("playerId", "text", "tags")
  SELECT id, player_search_text(players), player_search_tags(players) FROM players ORDER BY "createdAt";

-- A short pending list, because every search reads it, and a player's command pays for merging it.
CREATE INDEX "player_search_terms_idx" ON "player_search" USING gin ("text" gin_trgm_ops, "tags")
  WITH (gin_pending_list_limit = 256);

CREATE INDEX "matches_status_idx" ON "matches" ("status", "createdAt");
CREATE INDEX "punishments_kind_idx" ON "punishments" ("kind", "createdAt");
CREATE INDEX "punishments_open_kind_idx" ON "punishments" ("kind", "createdAt") WHERE "endedAt" IS NULL;
CREATE INDEX "punishments_open_player_idx" ON "punishments" ("kind", "playerId") WHERE "endedAt" IS NULL;
