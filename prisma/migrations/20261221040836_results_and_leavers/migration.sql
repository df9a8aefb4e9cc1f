-- CreateEnum
CREATE TYPE "Departure" AS ENUM ('left', 'quit', 'removed', 'abandoned');

-- AlterTable
ALTER TABLE "players" ADD COLUMN     "resultNotices" JSONB;

-- AlterTable
ALTER TABLE "matches" ADD COLUMN     "private" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "rated" BOOLEAN NOT NULL DEFAULT true;

-- AlterTable
ALTER TABLE "seats" ADD COLUMN     "leftHow" "Departure",
ADD COLUMN     "reportLate" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "reportLost" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "reportedAt" TIMESTAMPTZ(3);

-- Beyond Prisma
UPDATE matches SET rated = false FROM queue_versions AS made
  WHERE made."queueId" = matches."queueId" AND made.version = matches."queueVersion"
    AND made.config -> 'rating' ->> 'system' = 'none'
    AND NOT EXISTS (SELECT FROM rating_changes WHERE "matchId" = matches.id);

-- What a moderator counts for one player. Few seats are in either.
CREATE INDEX seats_walked_out ON seats ("playerId", "createdAt") WHERE "leftHow" IN ('quit', 'abandoned');
CREATE INDEX seats_report_lost ON seats ("playerId", "createdAt") WHERE "reportLost";
