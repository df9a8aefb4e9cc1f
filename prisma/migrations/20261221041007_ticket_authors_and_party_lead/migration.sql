-- CreateEnum
CREATE TYPE "TicketAuthor" AS ENUM ('player', 'backend');

-- AlterTable
ALTER TABLE "players" ADD COLUMN     "backendAttributes" JSONB;

-- AlterTable
ALTER TABLE "tickets" ADD COLUMN     "filtersBy" "TicketAuthor" NOT NULL DEFAULT 'player',
ADD COLUMN     "madeBy" "TicketAuthor" NOT NULL DEFAULT 'player';

-- AlterTable
ALTER TABLE "parties" ADD COLUMN     "kickedIds" TEXT[] DEFAULT ARRAY[]::TEXT[],
ADD COLUMN     "leadPassesAt" TIMESTAMPTZ(3);

-- Beyond Prisma

-- Until now only a backend made tickets that need no connection.
UPDATE "tickets" SET "madeBy" = 'backend', "filtersBy" = 'backend' WHERE NOT "needsConnection";

-- The first sweep gives each leader who is offline their grace time.
UPDATE "parties" SET "leadPassesAt" = now();
CREATE INDEX "parties_lead_idx" ON "parties" ("leadPassesAt") WHERE "leadPassesAt" IS NOT NULL;
