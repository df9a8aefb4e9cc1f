-- AlterTable
ALTER TABLE "queues" ADD COLUMN     "overrun" JSONB;

-- AlterTable
ALTER TABLE "tickets" ADD COLUMN     "density" DOUBLE PRECISION;

-- Beyond Prisma
