-- AlterTable
ALTER TABLE "ratings" ADD COLUMN     "playedAt" TIMESTAMPTZ(3);

-- Beyond Prisma
