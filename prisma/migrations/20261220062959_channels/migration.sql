-- CreateTable
CREATE TABLE "channel_clock" (
    "id" INTEGER NOT NULL,
    "timetoken" BIGINT NOT NULL,
    "previous" BIGINT NOT NULL,
    "forgottenThrough" BIGINT NOT NULL DEFAULT 0,

    CONSTRAINT "channel_clock_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "channels" (
    "id" TEXT NOT NULL,
    "name" TEXT,
    "custom" JSONB NOT NULL DEFAULT '{}',
    "announceMax" INTEGER,
    "implicit" BOOLEAN NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "channels_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "memberships" (
    "channel" TEXT NOT NULL,
    "playerId" TEXT NOT NULL,
    "custom" JSONB NOT NULL DEFAULT '{}',
    "derived" BOOLEAN NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "memberships_pkey" PRIMARY KEY ("channel","playerId")
);

-- CreateTable
CREATE TABLE "group_channels" (
    "groupId" TEXT NOT NULL,
    "channel" TEXT NOT NULL,

    CONSTRAINT "group_channels_pkey" PRIMARY KEY ("groupId","channel")
);

-- CreateTable
CREATE TABLE "messages" (
    "timetoken" BIGINT NOT NULL,
    "channel" TEXT NOT NULL,
    "wildcard" TEXT,
    "publisher" TEXT NOT NULL,
    "publisherName" TEXT,
    "id" TEXT,
    "type" TEXT,
    "message" TEXT NOT NULL,
    "meta" TEXT,
    "expiresAt" TIMESTAMPTZ(3),

    CONSTRAINT "messages_pkey" PRIMARY KEY ("timetoken")
);

-- CreateTable
CREATE TABLE "channel_events" (
    "timetoken" BIGINT NOT NULL,
    "body" TEXT NOT NULL,

    CONSTRAINT "channel_events_pkey" PRIMARY KEY ("timetoken")
);

-- CreateTable
CREATE TABLE "history_trims" (
    "channel" TEXT NOT NULL,
    "wildcard" TEXT,
    "through" BIGINT NOT NULL,
    "trimmedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "history_trims_pkey" PRIMARY KEY ("channel")
);

-- CreateTable
CREATE TABLE "occupants" (
    "channel" TEXT NOT NULL,
    "playerId" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "nodeIds" TEXT[],
    "state" TEXT NOT NULL,

    CONSTRAINT "occupants_pkey" PRIMARY KEY ("channel","playerId")
);

-- CreateTable
CREATE TABLE "grants" (
    "id" TEXT NOT NULL,
    "targets" TEXT[],
    "grantees" TEXT[],
    "permissions" TEXT[],
    "note" TEXT,
    "createdBy" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,
    "expiresAt" TIMESTAMPTZ(3),

    CONSTRAINT "grants_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "memberships_playerId_channel_idx" ON "memberships"("playerId", "channel");

-- CreateIndex
CREATE INDEX "group_channels_channel_idx" ON "group_channels"("channel");

-- CreateIndex
CREATE INDEX "messages_channel_timetoken_idx" ON "messages"("channel", "timetoken");

-- CreateIndex
CREATE INDEX "messages_wildcard_timetoken_idx" ON "messages"("wildcard", "timetoken");

-- CreateIndex
CREATE INDEX "messages_publisher_idx" ON "messages"("publisher");

-- CreateIndex
CREATE INDEX "messages_expiresAt_idx" ON "messages"("expiresAt");

-- CreateIndex
CREATE INDEX "history_trims_wildcard_through_idx" ON "history_trims"("wildcard", "through");

-- CreateIndex
CREATE INDEX "history_trims_trimmedAt_idx" ON "history_trims"("trimmedAt");

-- CreateIndex
CREATE INDEX "grants_expiresAt_idx" ON "grants"("expiresAt");

-- Beyond Prisma

-- A publisher's repeated id is stored once. Most messages have none, and stay out of the index.
CREATE UNIQUE INDEX "messages_retry_key" ON "messages" ("channel", "publisher", "id") WHERE "id" IS NOT NULL;
CREATE INDEX "memberships_derived_idx" ON "memberships" ("channel") WHERE "derived";

ALTER TABLE "channel_clock" ADD CONSTRAINT "channel_clock_single_check" CHECK ("id" = 1);

-- Every command searches these, and a pending list would be read whole each time.
CREATE INDEX "grants_targets_idx" ON "grants" USING GIN ("targets") WITH (fastupdate = off);
CREATE INDEX "grants_grantees_idx" ON "grants" USING GIN ("grantees") WITH (fastupdate = off);
