-- CreateTable
CREATE TABLE "event_groups" (
    "id" BIGSERIAL NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "type" TEXT NOT NULL,
    "fromPlayer" BOOLEAN NOT NULL,
    "count" INTEGER NOT NULL,
    "data" TEXT NOT NULL,
    "rolledUpAs" BIGINT,

    CONSTRAINT "event_groups_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "event_mappings" (
    "id" TEXT NOT NULL,
    "channel" TEXT NOT NULL,
    "messageType" TEXT,
    "event" TEXT NOT NULL,

    CONSTRAINT "event_mappings_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "metrics" (
    "id" TEXT NOT NULL,
    "definition" JSONB NOT NULL,
    "stale" BOOLEAN NOT NULL,
    "backfillBelow" BIGINT,

    CONSTRAINT "metrics_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "rollups" (
    "metricId" TEXT NOT NULL,
    "seconds" INTEGER NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "split" TEXT NOT NULL,
    "count" DOUBLE PRECISION NOT NULL,
    "sum" DOUBLE PRECISION NOT NULL,
    "min" DOUBLE PRECISION NOT NULL,
    "max" DOUBLE PRECISION NOT NULL,
    "histogram" JSONB,

    CONSTRAINT "rollups_pkey" PRIMARY KEY ("metricId","seconds","at","split")
);

-- CreateTable
CREATE TABLE "dashboards" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "charts" JSONB NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "dashboards_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "decisions" (
    "id" TEXT NOT NULL,
    "definition" JSONB NOT NULL,
    "enabled" BOOLEAN NOT NULL,
    "dueAt" TIMESTAMPTZ(3) NOT NULL,
    "actedAt" TIMESTAMPTZ(3),
    "lastEvaluation" JSONB,

    CONSTRAINT "decisions_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "firings" (
    "id" TEXT NOT NULL,
    "decisionId" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "metricId" TEXT NOT NULL,
    "queueId" TEXT,
    "value" DOUBLE PRECISION NOT NULL,
    "samples" DOUBLE PRECISION NOT NULL,
    "row" INTEGER NOT NULL,
    "outcome" TEXT NOT NULL,
    "summary" TEXT NOT NULL,

    CONSTRAINT "firings_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "previews" (
    "id" TEXT NOT NULL,
    "queueId" TEXT NOT NULL,
    "status" TEXT NOT NULL,
    "progress" DOUBLE PRECISION NOT NULL,
    "result" JSONB,
    "error" JSONB,
    "updatedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "previews_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "event_groups_type_rolledUpAs_idx" ON "event_groups"("type", "rolledUpAs");

-- CreateIndex
CREATE INDEX "event_groups_at_idx" ON "event_groups"("at");

-- CreateIndex
CREATE INDEX "firings_decisionId_id_idx" ON "firings"("decisionId", "id");

-- CreateIndex
CREATE INDEX "firings_at_idx" ON "firings"("at");

-- AddForeignKey
ALTER TABLE "rollups" ADD CONSTRAINT "rollups_metricId_fkey" FOREIGN KEY ("metricId") REFERENCES "metrics"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "firings" ADD CONSTRAINT "firings_decisionId_fkey" FOREIGN KEY ("decisionId") REFERENCES "decisions"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Beyond Prisma

CREATE INDEX "event_groups_new_idx" ON "event_groups" ("id") WHERE "rolledUpAs" IS NULL;
