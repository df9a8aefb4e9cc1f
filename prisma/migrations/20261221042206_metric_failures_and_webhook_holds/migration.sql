-- AlterTable
ALTER TABLE "metrics" ADD COLUMN     "failedAt" TIMESTAMPTZ(3),
ADD COLUMN     "failure" TEXT;

-- AlterTable
ALTER TABLE "webhooks" ADD COLUMN     "heldUntil" TIMESTAMPTZ(3);

-- Beyond Prisma

-- Finds the running match that has a session id.
CREATE INDEX "game_sessions_in_use_idx" ON "game_sessions" (("allocation" ->> 'id')) WHERE NOT "matchEnded";
