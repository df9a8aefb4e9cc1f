-- CreateEnum
CREATE TYPE "QueueStatus" AS ENUM ('open', 'draining', 'archived');

-- CreateEnum
CREATE TYPE "PlayerKind" AS ENUM ('game', 'guest', 'account', 'bot');

-- CreateEnum
CREATE TYPE "TicketStatus" AS ENUM ('waiting', 'proposed', 'matched', 'cancelled', 'expired');

-- CreateEnum
CREATE TYPE "MatchStatus" AS ENUM ('pending', 'rejected', 'timeout', 'confirmed', 'active', 'disputed', 'finished', 'cancelled');

-- CreateEnum
CREATE TYPE "Answer" AS ENUM ('accept', 'decline', 'silent');

-- CreateEnum
CREATE TYPE "PunishmentKind" AS ENUM ('cooldown', 'ban', 'mute');

-- CreateTable
CREATE TABLE "settings" (
    "key" TEXT NOT NULL,
    "value" JSONB NOT NULL,

    CONSTRAINT "settings_pkey" PRIMARY KEY ("key")
);

-- CreateTable
CREATE TABLE "queues" (
    "id" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "config" JSON NOT NULL,
    "status" "QueueStatus" NOT NULL DEFAULT 'open',
    "backoffUntil" TIMESTAMPTZ(3),
    "revision" INTEGER NOT NULL DEFAULT 1,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "queues_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "queue_versions" (
    "queueId" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "config" JSON NOT NULL,
    "authorKind" TEXT NOT NULL,
    "authorName" TEXT NOT NULL,
    "note" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "queue_versions_pkey" PRIMARY KEY ("queueId","version")
);

-- CreateTable
CREATE TABLE "regions" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "probeUrl" TEXT,

    CONSTRAINT "regions_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "players" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "kind" "PlayerKind" NOT NULL DEFAULT 'game',
    "attributes" JSONB NOT NULL DEFAULT '{}',
    "blockedIds" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "version" INTEGER NOT NULL DEFAULT 1,
    "ticketId" TEXT,
    "matchId" TEXT,
    "partyId" TEXT,
    "nodeIds" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "notice" JSONB,
    "lastResult" JSONB,
    "tokensValidFrom" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "players_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "ratings" (
    "playerId" TEXT NOT NULL,
    "queueId" TEXT NOT NULL,
    "rating" DOUBLE PRECISION NOT NULL,
    "deviation" DOUBLE PRECISION,
    "volatility" DOUBLE PRECISION,
    "games" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "ratings_pkey" PRIMARY KEY ("playerId","queueId")
);

-- CreateTable
CREATE TABLE "tickets" (
    "id" TEXT NOT NULL,
    "queueId" TEXT NOT NULL,
    "status" "TicketStatus" NOT NULL,
    "revision" INTEGER NOT NULL,
    "players" JSONB NOT NULL,
    "filters" JSONB NOT NULL,
    "needsConnection" BOOLEAN NOT NULL,
    "graceEndsAt" TIMESTAMPTZ(3),
    "hint" JSONB,
    "estimatedWaitSeconds" INTEGER,
    "matchId" TEXT,
    "endReason" TEXT,
    "since" TIMESTAMPTZ(3) NOT NULL,
    "endedAt" TIMESTAMPTZ(3),

    CONSTRAINT "tickets_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "matches" (
    "id" TEXT NOT NULL,
    "queueId" TEXT NOT NULL,
    "queueVersion" INTEGER NOT NULL,
    "status" "MatchStatus" NOT NULL,
    "teamNames" TEXT[],
    "region" TEXT,
    "quality" JSONB NOT NULL,
    "deadline" TIMESTAMPTZ(3),
    "excused" BOOLEAN NOT NULL,
    "session" JSONB,
    "ranks" INTEGER[],
    "resultSource" TEXT,
    "endReason" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,
    "confirmedAt" TIMESTAMPTZ(3),
    "endedAt" TIMESTAMPTZ(3),

    CONSTRAINT "matches_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "seats" (
    "matchId" TEXT NOT NULL,
    "playerId" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "bot" BOOLEAN NOT NULL,
    "team" INTEGER NOT NULL,
    "role" TEXT,
    "ticketId" TEXT NOT NULL,
    "rating" DOUBLE PRECISION NOT NULL,
    "attributes" JSONB NOT NULL,
    "pingMs" DOUBLE PRECISION,
    "waitSeconds" DOUBLE PRECISION NOT NULL,
    "answer" "Answer",
    "reportedRanks" INTEGER[],
    "leftAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "seats_pkey" PRIMARY KEY ("matchId","playerId")
);

-- CreateTable
CREATE TABLE "rating_changes" (
    "matchId" TEXT NOT NULL,
    "playerId" TEXT NOT NULL,
    "before" JSONB NOT NULL,
    "after" JSONB NOT NULL,

    CONSTRAINT "rating_changes_pkey" PRIMARY KEY ("matchId","playerId")
);

-- CreateTable
CREATE TABLE "parties" (
    "id" TEXT NOT NULL,
    "code" TEXT NOT NULL,
    "leaderId" TEXT NOT NULL,
    "members" JSONB NOT NULL,
    "maxSize" INTEGER NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "parties_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "punishments" (
    "id" TEXT NOT NULL,
    "playerId" TEXT NOT NULL,
    "kind" "PunishmentKind" NOT NULL,
    "reason" TEXT NOT NULL,
    "level" INTEGER NOT NULL,
    "forgiven" BOOLEAN NOT NULL,
    "queueId" TEXT,
    "matchId" TEXT,
    "issuedBy" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,
    "until" TIMESTAMPTZ(3),
    "endedAt" TIMESTAMPTZ(3),
    "clearedBy" TEXT,

    CONSTRAINT "punishments_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "audit_entries" (
    "id" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "actorKind" TEXT NOT NULL,
    "actorId" TEXT NOT NULL,
    "actorName" TEXT NOT NULL,
    "action" TEXT NOT NULL,
    "targetKind" TEXT NOT NULL,
    "targetId" TEXT NOT NULL,
    "before" JSONB,
    "after" JSONB,
    "note" TEXT,

    CONSTRAINT "audit_entries_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "ratings_queueId_rating_idx" ON "ratings"("queueId", "rating" DESC);

-- CreateIndex
CREATE INDEX "tickets_queueId_since_idx" ON "tickets"("queueId", "since");

-- CreateIndex
CREATE INDEX "matches_createdAt_idx" ON "matches"("createdAt");

-- CreateIndex
CREATE INDEX "matches_queueId_createdAt_idx" ON "matches"("queueId", "createdAt");

-- CreateIndex
CREATE INDEX "seats_playerId_createdAt_idx" ON "seats"("playerId", "createdAt");

-- CreateIndex
CREATE UNIQUE INDEX "parties_code_key" ON "parties"("code");

-- CreateIndex
CREATE INDEX "punishments_playerId_createdAt_idx" ON "punishments"("playerId", "createdAt");

-- CreateIndex
CREATE INDEX "punishments_createdAt_idx" ON "punishments"("createdAt");

-- CreateIndex
CREATE INDEX "audit_entries_targetId_id_idx" ON "audit_entries"("targetId", "id");

-- CreateIndex
CREATE INDEX "audit_entries_actorId_id_idx" ON "audit_entries"("actorId", "id");

-- CreateIndex
CREATE INDEX "audit_entries_action_id_idx" ON "audit_entries"("action", "id");

-- CreateIndex
CREATE INDEX "audit_entries_at_idx" ON "audit_entries"("at");

-- AddForeignKey
ALTER TABLE "queue_versions" ADD CONSTRAINT "queue_versions_queueId_fkey" FOREIGN KEY ("queueId") REFERENCES "queues"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ratings" ADD CONSTRAINT "ratings_playerId_fkey" FOREIGN KEY ("playerId") REFERENCES "players"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "seats" ADD CONSTRAINT "seats_matchId_fkey" FOREIGN KEY ("matchId") REFERENCES "matches"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "rating_changes" ADD CONSTRAINT "rating_changes_matchId_fkey" FOREIGN KEY ("matchId") REFERENCES "matches"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "punishments" ADD CONSTRAINT "punishments_playerId_fkey" FOREIGN KEY ("playerId") REFERENCES "players"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Beyond Prisma

-- Small indexes over what is live, for the pools and the sweep of deadlines.
CREATE INDEX "tickets_waiting_idx" ON "tickets" ("queueId", "since") WHERE "status" = 'waiting';
CREATE INDEX "tickets_grace_idx" ON "tickets" ("graceEndsAt") WHERE "graceEndsAt" IS NOT NULL;
CREATE INDEX "matches_deadline_idx" ON "matches" ("deadline") WHERE "deadline" IS NOT NULL;
CREATE INDEX "matches_unplayed_idx" ON "matches" ("endedAt") WHERE "endedAt" IS NOT NULL AND "session" IS NULL;
CREATE INDEX "punishments_open_idx" ON "punishments" ("until") WHERE "endedAt" IS NULL;
CREATE INDEX "players_online_idx" ON "players" ("id") WHERE "nodeIds" <> '{}';

ALTER TABLE "tickets" ADD CONSTRAINT "tickets_ended_check"
  CHECK (("status" IN ('waiting', 'proposed')) = ("endedAt" IS NULL));
ALTER TABLE "matches" ADD CONSTRAINT "matches_result_check"
  CHECK (("status" = 'finished') = (cardinality("ranks") > 0));
-- Whatever can hold a player has a deadline, so nobody is stuck.
ALTER TABLE "matches" ADD CONSTRAINT "matches_deadline_check"
  CHECK (("deadline" IS NULL) = ("endedAt" IS NOT NULL));

-- Room in each page for a row's next version, which then needs no new index entries.
ALTER TABLE "players" SET (fillfactor = 70);
ALTER TABLE "seats" SET (fillfactor = 50);
