-- CreateEnum
CREATE TYPE "SessionStep" AS ENUM ('create', 'start', 'run', 'destroy', 'closed');

-- CreateEnum
CREATE TYPE "DeliveryStatus" AS ENUM ('pending', 'delivered', 'failed');

-- CreateTable
CREATE TABLE "game_sessions" (
    "id" TEXT NOT NULL,
    "matchId" TEXT NOT NULL,
    "queueId" TEXT NOT NULL,
    "provider" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "step" "SessionStep" NOT NULL DEFAULT 'create',
    "matchEnded" BOOLEAN NOT NULL DEFAULT false,
    "allocation" JSONB,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "unanswered" INTEGER NOT NULL DEFAULT 0,
    "giveUpAt" TIMESTAMPTZ(3) NOT NULL,
    "dueAt" TIMESTAMPTZ(3),
    "calls" JSONB NOT NULL DEFAULT '[]',
    "problemKind" TEXT,
    "problem" TEXT,
    "problemAt" TIMESTAMPTZ(3),
    "revision" INTEGER NOT NULL DEFAULT 1,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "game_sessions_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "webhooks" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "events" TEXT[],
    "enabled" BOOLEAN NOT NULL,
    "secrets" JSONB NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "webhooks_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "webhook_deliveries" (
    "id" TEXT NOT NULL,
    "webhookId" TEXT NOT NULL,
    "type" TEXT NOT NULL,
    "body" TEXT NOT NULL,
    "playerIds" TEXT[],
    "status" "DeliveryStatus" NOT NULL DEFAULT 'pending',
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "dueAt" TIMESTAMPTZ(3),
    "calls" JSONB NOT NULL DEFAULT '[]',
    "failedAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "webhook_deliveries_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "game_sessions_matchId_idx" ON "game_sessions"("matchId");

-- CreateIndex
CREATE INDEX "game_sessions_createdAt_idx" ON "game_sessions"("createdAt");

-- CreateIndex
CREATE INDEX "webhook_deliveries_webhookId_id_idx" ON "webhook_deliveries"("webhookId", "id");

-- CreateIndex
CREATE INDEX "webhook_deliveries_playerIds_idx" ON "webhook_deliveries" USING GIN ("playerIds");

-- CreateIndex
CREATE INDEX "webhook_deliveries_createdAt_idx" ON "webhook_deliveries"("createdAt");

-- Beyond Prisma

-- Small indexes over the calls that are yet to be made, and those that failed.
CREATE INDEX "game_sessions_due_idx" ON "game_sessions" ("dueAt") WHERE "dueAt" IS NOT NULL;
CREATE INDEX "game_sessions_problem_idx" ON "game_sessions" ("problemAt") WHERE "problemAt" IS NOT NULL;
CREATE INDEX "webhook_deliveries_due_idx" ON "webhook_deliveries" ("webhookId", "dueAt", "id") WHERE "dueAt" IS NOT NULL;
CREATE INDEX "webhook_deliveries_failed_idx" ON "webhook_deliveries" ("webhookId", "failedAt")
  WHERE "failedAt" IS NOT NULL;

-- Whatever is unfinished has a time at which it is tried, so nothing is forgotten.
ALTER TABLE "game_sessions" ADD CONSTRAINT "game_sessions_due_check"
  CHECK ("dueAt" IS NOT NULL OR "step" = 'closed' OR ("step" = 'run' AND NOT "matchEnded"));
ALTER TABLE "webhook_deliveries" ADD CONSTRAINT "webhook_deliveries_due_check"
  CHECK (("status" = 'pending') = ("dueAt" IS NOT NULL));
